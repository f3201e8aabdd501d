import { NO_INDEX } from '../../../../kernels/index.js';
import { byScore } from '../../../best-scores.js';
import { jaccard, keywordSet } from '../../../catalogue/min-hash.js';
import { nameWords } from '../../../catalogue/title-names.js';
import type { TrainedCatalogue } from '../../../catalogue/trained-catalogue.js';
import type { TableRows } from './tables.js';

const ROW_LENGTH = 12;
/** A beginning that more titles share, such as "love", is no sign of a series. */
const LARGEST_SERIES = 24;
const LONGEST_STEM = 4;

export interface Titled {
  readonly words: readonly string[];
  readonly genres: ReadonlySet<string>;
  readonly year: number | null;
}

function weightOf(sharedWords: number, from: Titled, to: Titled): number {
  // A match is full if it covers the shorter title, such as "Alien", or three words.
  const shared = Math.min(sharedWords / Math.min(from.words.length, to.words.length, 3), 1);
  const agreement = from.genres.size + to.genres.size === 0 ? 0.5 : jaccard(from.genres, to.genres);
  const later = (to.year ?? NaN) - (from.year ?? NaN) || 0;
  return (shared ** 3 * agreement * (later < 0 ? 0.6 : 1)) / (1 + Math.abs(later) / 15);
}

/** The same weight for one pair, for a movie that came after training. */
export function seriesWeight(from: Titled, to: Titled): number {
  let shared = 0;
  while (shared < from.words.length && from.words[shared] === to.words[shared]) shared++;
  return shared && weightOf(shared, from, to);
}

/**
 * Films of one series, by titles that begin alike and genres that agree. No events are needed, so a
 * new sequel is found at once. A later film counts more than an earlier, and a near one more than a far.
 */
export function sameSeries({
  columns: { title: titles, year: years },
  genreLists,
  genreListOf,
}: TrainedCatalogue): TableRows {
  const names = titles.map((title) => nameWords(title ?? ''));
  const stemsOf = (words: readonly string[]): string[] =>
    words.slice(0, LONGEST_STEM).map((_, last) => words.slice(0, last + 1).join(' '));
  const byStem = new Map<string, number[]>();
  names.forEach((words, movie) => {
    for (const stem of stemsOf(words))
      if (!byStem.get(stem)?.push(movie)) byStem.set(stem, [movie]);
  });
  const genres = genreLists.map(keywordSet);
  const described = (movie: number): Titled => ({
    words: names[movie],
    genres: genres[genreListOf[movie]],
    year: years[movie],
  });
  const columns = new Uint32Array(titles.length * ROW_LENGTH).fill(NO_INDEX);
  const weights = new Float32Array(columns.length);
  names.forEach((words, movie) => {
    const found = new Map<number, number>();
    stemsOf(words).forEach((stem, last) => {
      const others = byStem.get(stem) ?? [];
      if (others.length > LARGEST_SERIES) return;
      for (const other of others) {
        if (other === movie) continue;
        found.set(other, weightOf(last + 1, described(movie), described(other)));
      }
    });
    const scored = Array.from(found, ([index, score]) => ({ index, score })).filter(
      ({ score }) => score > 0.05,
    );
    scored
      .sort(byScore)
      .slice(0, ROW_LENGTH)
      .forEach(({ index, score }, place) => {
        columns[movie * ROW_LENGTH + place] = index;
        weights[movie * ROW_LENGTH + place] = score;
      });
  });
  return { columns, weights };
}
