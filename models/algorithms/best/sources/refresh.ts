// The rows of famous movies cost most to count, and new events change them least. An incremental
// training therefore counts the rows that have changed most, and keeps the others.
import { NO_INDEX, type WeightedTable } from '../../../../kernels/index.js';
import { range } from '../../../arrays.js';
import type { WarmStart } from '../../../fitting/warm-start.js';
import type { Sources } from '../part.js';
import { MOST_MOVIES, mostPopular } from './ridge.js';
import { tableNamed } from './tables.js';

/** Rows are counted again until they hold this share of the events. */
const RECOUNTED_SHARE = 0.12;
/** Past that, a row is still counted again if its movie's events have changed by this share. */
const MOST_STALE = 0.1;
/** The ridges are fitted again once this share of their movies' new events is of movies that have risen by so much. */
const RISING = { share: 0.2, growth: 0.25 };

export class Refresh {
  /** The movies whose pairs are to be counted, ascending. */
  readonly movies: Uint32Array;
  readonly keepsRidges: boolean;
  readonly countedAt: NonNullable<Sources['countedAt']>;

  constructor(
    private readonly warm: WarmStart,
    private readonly earlier: Sources,
    counts: Float64Array,
  ) {
    const [pairs, ridges] = [earlier.countedAt?.pairs, earlier.countedAt?.ridges].map((stored) =>
      Float64Array.from(
        warm.earlierMovies,
        (movie) => (stored ?? earlier.counts)[movie ?? -1] ?? 0,
      ),
    );
    this.movies = stalest(counts, pairs);
    for (const movie of this.movies) pairs[movie] = counts[movie];
    let [fresh, rising] = [0, 0];
    for (const movie of mostPopular(counts, MOST_MOVIES.ridge)) {
      const gain = Math.abs(counts[movie] - ridges[movie]);
      fresh += gain;
      if (gain > RISING.growth * ridges[movie]) rising += gain;
    }
    this.keepsRidges = rising <= RISING.share * fresh;
    this.countedAt = { pairs, ridges: this.keepsRidges ? ridges : counts };
  }

  /** The earlier table of this name in the new numbers, but for the rows that were `counted`. */
  table(name: string, counted?: WeightedTable): WeightedTable {
    const { earlierMovies, laterMovies } = this.warm;
    const { tables } = this.earlier;
    const isCounted = new Uint8Array(earlierMovies.length);
    for (const movie of counted ? this.movies : []) isCounted[movie] = 1;
    const kept = tableNamed(tables, name);
    const room = kept.columns.length + (counted?.columns.length ?? 0);
    const offsets = new Uint32Array(earlierMovies.length + 1);
    const [columns, weights] = [new Uint32Array(room), new Float32Array(room)];
    let size = 0;
    earlierMovies.forEach((before, movie) => {
      if (counted && isCounted[movie]) {
        for (let at = counted.offsets[movie]; at < counted.offsets[movie + 1]; at++, size++) {
          columns[size] = counted.columns[at];
          weights[size] = counted.weights[at];
        }
      } else if (before !== undefined) {
        for (let at = kept.offsets[before]; at < kept.offsets[before + 1]; at++) {
          columns[size] = laterMovies[kept.columns[at]];
          weights[size] = kept.weights[at];
          if (columns[size] !== NO_INDEX) size++;
        }
      }
      offsets[movie + 1] = size;
    });
    return { offsets, columns: columns.subarray(0, size), weights: weights.subarray(0, size) };
  }
}

function stalest(counts: Float64Array, countedAt: Float64Array): Uint32Array {
  const staleness = counts.map((count, at) => Math.abs(count - countedAt[at]) / (count + 1));
  let left = RECOUNTED_SHARE * counts.reduce((sum, count) => sum + count, 0);
  return range(counts.length)
    .filter((movie) => staleness[movie] > 0)
    .sort((a, b) => staleness[b] - staleness[a] || a - b)
    .filter((movie) => (left -= counts[movie]) >= 0 || staleness[movie] > MOST_STALE)
    .sort();
}
