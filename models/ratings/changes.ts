import { lowerBound } from '../../common/lower-bound.js';
import { pooled } from '../../kernels/index.js';
import { KIND, type Seen } from '../events/seen.js';
import type { History } from './history.js';
import { rankInPlace } from './order.js';

const FIELDS = 6;
const REMOVED = -1;

/** Entries to lay over a history. Of two at one time, the one recorded later is the later. */
export class Changes {
  /** The movie, kind, stars, time, number and `ratedAt` of each, end to end, by ascending movie. */
  private readonly entries: number[] = [];
  private count = 0;

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  movies(): number[] {
    return this.entries.filter((_, at) => at % FIELDS === 0);
  }

  /** Null for an entry that was removed, and undefined for one that has not changed. */
  get(movie: number): Seen | null | undefined {
    const { entries } = this;
    const at = this.placeOf(movie);
    if (entries[at] !== movie) return undefined;
    return entries[at + 1] === REMOVED
      ? null
      : {
          kind: entries[at + 1],
          value: entries[at + 2],
          time: entries[at + 3],
          ratedAt: entries[at + 5],
        };
  }

  /** Takes what `get` gives. */
  set(movie: number, seen: Seen | null | undefined): void {
    const at = this.placeOf(movie);
    const old = this.entries[at] === movie ? FIELDS : 0;
    if (seen === undefined) this.entries.splice(at, old);
    else
      this.entries.splice(
        at,
        old,
        movie,
        seen?.kind ?? REMOVED,
        seen?.value ?? NaN,
        seen?.time ?? 0,
        this.count++,
        seen?.ratedAt ?? 0,
      );
  }

  over(history: History): History {
    const { entries } = this;
    const oldSize = history.movies.length;
    const room = oldSize + entries.length / FIELDS;
    const [movies, times, ranks] = [
      pooled(Uint32Array, room),
      pooled(Uint32Array, room),
      pooled(Uint32Array, room),
    ];
    const [values, kinds] = [pooled(Float32Array, room), pooled(Uint16Array, room)];
    let [size, isAllStars, hasSameStars] = [0, true, true];
    for (let old = 0, change = 0; old < oldSize || change < entries.length;) {
      const oldMovie = old < oldSize ? history.movies[old] : Infinity;
      if (change < entries.length && entries[change] <= oldMovie) {
        const oldStars = entries[change] === oldMovie ? history.values[old++] : NaN;
        hasSameStars &&=
          entries[change + 1] !== KIND.rate && Object.is(oldStars, entries[change + 2]);
        movies[size] = entries[change++];
        const kind = (kinds[size] = entries[change++]);
        values[size] = entries[change++];
        times[size] = entries[change++];
        ranks[size] = oldSize + entries[change];
        change += 2;
        if (kind === REMOVED) continue;
      } else {
        movies[size] = oldMovie;
        kinds[size] = history.kinds?.[old] ?? KIND.rate;
        values[size] = history.values[old];
        times[size] = history.times?.[old] ?? 0;
        ranks[size] = history.ranks?.[old] ?? 0;
        old++;
      }
      if (kinds[size++] !== KIND.rate) isAllStars = false;
    }
    const merged = {
      movies: movies.subarray(0, size),
      values: values.subarray(0, size),
      times: times.subarray(0, size),
      ranks: history.ranks && ranks.subarray(0, size),
      kinds: isAllStars ? null : kinds.subarray(0, size),
      trainedUser: hasSameStars ? history.trainedUser : undefined,
    };
    if (merged.ranks) rankInPlace(merged.ranks, merged.times);
    return merged;
  }

  /** Where the movie's entry is, or would go. */
  private placeOf(movie: number): number {
    const { entries } = this;
    return FIELDS * lowerBound(entries.length / FIELDS, (i) => entries[FIELDS * i] < movie);
  }
}
