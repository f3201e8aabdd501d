import { setImmediate } from 'node:timers/promises';
import type { Advance } from '../../../../common/progress.js';
import { multiply, NO_INDEX, type WeightedTable } from '../../../../kernels/index.js';
import { denseRow } from '../../../arrays.js';
import { bestScores, fewBest } from '../../../best-scores.js';
import type { AspectWeights, ContentSpace } from '../../../content/content-space.js';
import { inverted, joinedRows } from '../../../content/term-index.js';
import type { TableRows } from '../sources/tables.js';

export const ALIKE: AspectWeights = {
  meaning: 4,
  words: 3,
  opening: 0.7,
  tags: 3,
  cast: 2,
  directors: 1.5,
  genres: 0.7,
  year: 0.5,
  languages: 0.3,
};
const ROW_LENGTH = 50;
/** Likeness is raised to this power, so that a few close movies outweigh many distant ones. */
const POWER = 4;
/** In a large catalogue, each movie is compared with the most seen ones alone. */
const MOST_PAIRS = 200_000_000;
const BLOCK = 256;

/** For each movie, those that are most like it by content. */
export async function alikeByContent(
  space: ContentSpace,
  counts: Float64Array,
  threads: number,
  advance: Advance,
): Promise<TableRows> {
  const { directions, aspects, trained } = space;
  const [size, width, shares] = [counts.length, directions?.width ?? 0, space.sharesOf(ALIKE)];
  const others = Uint32Array.from(
    bestScores(counts, Math.ceil(MOST_PAIRS / size)),
    ({ index }) => index,
  ).sort();
  const { postings } = inverted(
    trained.terms,
    joinedRows(Array.from(others, (movie) => space.termsOf(movie))),
  );
  const byDimension = new Float32Array(width * others.length);
  others.forEach((movie, at) =>
    directions
      ?.vectorOf(movie)
      .forEach((value, k) => (byDimension[k * others.length + at] = shares.meaning * value)),
  );

  const columns = new Uint32Array(size * ROW_LENGTH).fill(NO_INDEX);
  const weights = new Float32Array(columns.length);
  for (let first = 0; first < size; first += BLOCK) {
    const rows = Math.min(BLOCK, size - first);
    const block = new Float32Array(rows * width);
    for (let row = 0; directions && row < rows; row++)
      block.set(directions.vectorOf(first + row), row * width);
    const sums = directions
      ? await multiply(block, byDimension, width, threads)
      : await setImmediate(new Float32Array(rows * others.length));
    for (let movie = first; movie < first + rows; movie++) {
      const [own, likeness] = [space.termsOf(movie), denseRow(sums, others.length, movie - first)];
      for (let at = 0; at < own.columns.length; at++) {
        const term = own.columns[at];
        addTo(likeness, shares.terms[aspects[term]] * own.weights[at], postings, term);
      }
      const best = fewBest(likeness, ROW_LENGTH + 1).filter(
        (at) => others[at] !== movie && likeness[at] > 0,
      );
      best.slice(0, ROW_LENGTH).forEach((at, place) => {
        columns[movie * ROW_LENGTH + place] = others[at];
        weights[movie * ROW_LENGTH + place] = likeness[at] ** POWER;
      });
    }
    advance(first / size);
  }
  return { columns, weights };
}

function addTo(
  sums: Float32Array,
  factor: number,
  { offsets, columns, weights }: WeightedTable,
  row: number,
): void {
  for (let at = offsets[row], end = offsets[row + 1]; at < end; at++)
    sums[columns[at]] += factor * weights[at];
}
