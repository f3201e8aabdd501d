const ARTICLE = 'the|a|an|le|la|les|l|el|los|las|il|der|die|das';
const OUTER_ARTICLE = new RegExp(`^ (?:${ARTICLE})(?= .)|(?<=.) (?:${ARTICLE})$`, 'g');
const YEAR_AT_END = /\s*\((\d{4})(?:[-–] *(?:\d{4})?)?\)+\s*$/;
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  '¢': 'c',
};

/** Lower-case words without accents or punctuation, each after a space. */
function fold(text: string): string {
  const plain = text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[ßæœøłđı¢]/g, (letter) => PLAIN_LETTERS[letter]);
  return ` ${plain.replace(/[^\p{L}\p{N}]+/gu, ' ').trim()}`;
}

/** In lower case, without accents or punctuation. */
export function wordsOf(text: string): string[] {
  // Most texts are ASCII but for their punctuation, which spares the slow patterns of Unicode.
  if (!/[^ -~\n\r\t‘’“”–—]/.test(text))
    return (
      text
        .toLowerCase()
        .replace(/['’]/g, '')
        .match(/[a-z\d]+/g) ?? []
    );
  return fold(text).match(/[^ ]+/g) ?? [];
}

/** "The Matrix" and "Matrix, The (1999)" have one name. */
export function bareName(title: string): string {
  return fold(title.replace(/\s*\(.*\)\s*$/, '')).replace(OUTER_ARTICLE, '');
}

/** The words of a title's name, without its article, its year and its other names. */
export function nameWords(title: string): string[] {
  return bareName(title.replace(/\s*\(.*$/, '')).match(/[^ ]+/g) ?? [];
}

/** As the files give it: "Heat (1995)", or "Lost (2004–2010)". */
export function yearInTitle(title: string): number | undefined {
  // Only the end, since the pattern is slow on a long run of spaces.
  const year = YEAR_AT_END.exec(title.trimEnd().slice(-24))?.[1];
  return year === undefined ? undefined : Number(year);
}

export function withoutYear(title: string): string {
  return title.replace(YEAR_AT_END, '');
}

/** The name, and each other name in brackets, as in "Seven (a.k.a. Se7en) (1995)". */
export function namesIn(title: string): string[] {
  const whole = withoutYear(title);
  const others = Array.from(
    whole.matchAll(/\((?:a\.?k\.?a\.? )?([^()]+)\)/g),
    ([, other]) => other,
  );
  return [whole.replace(/(?<=.)\(.*$/, ''), ...others].map((name) => name.replace(/[()]/g, ' '));
}

/** As one would say it: "Usual Suspects, The (1995)" is "The Usual Suspects". Other brackets stay, as in "Dune (Part Three)". */
export function shownTitle(title: string): string {
  const articleLast = new RegExp(`^([^(]+?), (${ARTICLE})(?= \\(|: |$)`, 'i');
  return withoutYear(title).replace(articleLast, '$2 $1') || title;
}
