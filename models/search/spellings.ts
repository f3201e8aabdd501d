// The ways in which people write one name.
import { bareName, wordsOf } from '../catalogue/title-names.js';

/** People leave these out, or put them in. */
const FILLERS = new Set([
  'the',
  'a',
  'an',
  'and',
  'of',
  'part',
  'episode',
  'chapter',
  'vol',
  'volume',
]);
const NUMBERS = new Map(
  [
    ...'one two three four five six seven eight nine ten eleven twelve thirteen'
      .split(' ')
      .entries(),
    ...'i ii iii iv v vi vii viii ix x xi xii xiii'.split(' ').entries(),
  ].map(([at, word]) => [word, String(at + 1)]),
);

export function isFiller(word: string): boolean {
  return FILLERS.has(word);
}

/** "II" and "two" are "2". */
export function inDigits(word: string): string {
  return NUMBERS.get(word) ?? word;
}

/** A name without its spaces: as it is written, and as people may say it. "Rocky II" is `rockyii` and `rocky2`. */
export function keysOf(name: string): string[] {
  const words = bareName(name.replace(/[()]/g, ' ').replaceAll('&', ' and ')).split(' ').slice(1);
  const spoken = words
    .filter((word) => !isFiller(word))
    .map((word, at) => (at === 0 && /^[ivx]$/.test(word) ? word : inDigits(word)));
  return [...new Set([words.join(''), spoken.join(''), wordsOf(name).join('')])].filter(Boolean);
}

/** With its numbers in digits too, and with "Spider-Man" also as one word. */
export function searchableWords(text: string): Set<string> {
  const words = wordsOf(text);
  const joined = text.split(/\s+/).map((some) => wordsOf(some).join(''));
  return new Set([...words, ...words.map(inDigits), ...joined.filter(Boolean)]);
}
