import { bestById } from '../best-scores.js';
import type { Catalogue } from './catalogue.js';

const ARTICLE = 'the|a|an|le|la|les|l|el|los|las|il|der|die|das';
const OUTER_ARTICLE = new RegExp(`^ (?:${ARTICLE})(?= .)|(?<=.) (?:${ARTICLE})$`, 'g');
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
};

/** Lower-case words without accents or punctuation, each after a space. */
function fold(text: string): string {
  const plain = text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[ßæœøłđı]/g, (letter) => PLAIN_LETTERS[letter]);
  return ` ${plain.replace(/[^\p{L}\p{N}]+/gu, ' ').trim()}`;
}

/** "The Matrix" and "Matrix, The (1999)" have one name. */
export function bareName(title: string): string {
  return fold(title.replace(/\s*\(.*\)\s*$/, '')).replace(OUTER_ARTICLE, '');
}

/** The words of a title's name, without its article, its year and its other names. */
export function nameWords(title: string): string[] {
  return bareName(title.replace(/\s*\(.*$/, '')).match(/[^ ]+/g) ?? [];
}

export class TitleSearch {
  /** Made by the first search, since it would slow every start. */
  private titles: string[] | undefined;

  constructor(private readonly catalogue: Catalogue) {}

  private get folded(): string[] {
    const { catalogue } = this;
    return (this.titles ??= Array.from({ length: catalogue.ids.size }, (_, movie) =>
      fold(catalogue.detail(movie, 'title') ?? ''),
    ));
  }

  update(movie: number): void {
    if (!this.titles) return;
    while (this.titles.length < movie) this.titles.push('');
    this.titles[movie] = fold(this.catalogue.detail(movie, 'title') ?? '');
  }

  /**
   * Movies where each word of the query starts a word of the title. Those of exactly that name come
   * first, then those with whole words, and the most rated first among each.
   */
  find(query: string, count: number, ratingCounts: Float64Array): number[] {
    const words = [...new Set(fold(query).match(/ [^ ]+/g))];
    if (words.length === 0) return [];
    const { catalogue } = this;
    const name = bareName(query);
    const scores = new Float64Array(this.folded.length);
    this.folded.forEach((title, movie) => {
      if (!words.every((word) => title.includes(word))) return;
      const whole = words.every((word) => title.endsWith(word) || title.includes(`${word} `));
      const exact = whole && bareName(catalogue.detail(movie, 'title') ?? '') === name;
      scores[movie] = (1 + Number(whole) + Number(exact)) * 2 ** 40 + ratingCounts[movie];
    });
    return bestById(catalogue.ids, scores, count, 0, (movie) => catalogue.offered[movie] > 0).map(
      ({ index }) => index,
    );
  }
}
