import type { Scored } from '../../best-scores.js';

/**
 * Gives the start of one fixed order of the allowed movies. Without a mask, all on offer are allowed.
 * `whole` is that of a `ListRequest`.
 */
export type Lister = (
  count: number,
  allowed: Uint8Array | undefined,
  whole?: Uint8Array,
) => Promise<Scored[]>;

const FIRST_EXTRA = 16;

/** A factor above 1 raises a score, whatever its sign. */
export function scaled({ index, score }: Scored, factor: number): Scored {
  return { index, score: score >= 0 ? score * factor : score / factor };
}

/** Ties keep their order. */
export function bestFirst(movies: Scored[]): Scored[] {
  return movies.sort((a, b) => b.score - a.score);
}

/** Lowers some movies by factors under 1, and drops those with 0. The others keep their scores. */
export function withSunk(list: Lister, factors: ReadonlyMap<number, number>): Lister {
  if (factors.size === 0) return list;
  return async (count, allowed, whole) => {
    for (let extra = FIRST_EXTRA; ; extra *= 8) {
      const length = count + Math.min(extra, factors.size);
      const found = await list(length, allowed, whole);
      if (
        found.length === length &&
        found.filter(({ index }) => !factors.has(index)).length < count
      )
        continue;
      const kept = found.filter(({ index }) => factors.get(index) !== 0);
      return bestFirst(kept.map((movie) => scaled(movie, factors.get(movie.index) ?? 1))).slice(
        0,
        count,
      );
    }
  };
}
