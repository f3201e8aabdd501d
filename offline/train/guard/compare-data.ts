import { drawSample, type Random, seededRandom } from '../../../common/random.js';
import { findSorted, range } from '../../../models/arrays.js';
import type { Hidden } from '../../../models/fitting/events.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { gather } from '../../../models/ratings/history-columns.js';
import { type History, subsetOf } from '../../../models/ratings/history.js';
import { type Ratings, rowOf } from '../../../models/ratings/ratings.js';

/** The latest fifth of a user's new events is held out of the fits, within these limits. */
const RESERVED = { share: 0.2, perUser: 5, users: 2000, minHistory: 3 };

/** A user's latest events, which the current model has not seen, and what came before them. */
export interface TestCase {
  readonly user: number;
  readonly history: History;
  /** The movies of those latest events, ascending. */
  readonly heldOut: Uint32Array;
  /** The time of each, where the data has times. */
  readonly heldTimes: Uint32Array | null;
  readonly now: number | undefined;
}

export interface DataComparison {
  /** How many of the current model's events are also in the new data. */
  readonly kept: number;
  /** How many of those have other stars now, or have gained or lost them, without being any later. */
  readonly rerated: number;
  readonly cases: readonly TestCase[];
  /** For each movie of the new data, its index in the current model. */
  readonly earlierMovies: readonly (number | undefined)[];
}

export function reservedBy(cases: readonly TestCase[]): Hidden {
  return new Map(cases.map(({ user, heldOut }) => [user, heldOut]));
}

/** Compares each user's events with those that the current model was trained on, and draws the test cases. */
export async function compareData(
  engine: FitEngine,
  current: Ratings,
  seed: number,
): Promise<DataComparison> {
  const { userIds, movieIds } = engine.ratings;
  const earlierMovies = movieIds.map((id) => current.movies.indexOf(id));
  const earlierOf = Int32Array.from(earlierMovies, (movie) => movie ?? -1);
  const historyOf = (user: number): History =>
    current.historyOf(current.users.indexOf(userIds[user]));
  let [kept, rerated, user] = [0, 0, 0];
  const usersWithNewEvents: number[] = [];
  await engine.scanEvents(({ offsets, columns, values, times }) => {
    for (let row = 0; row + 1 < offsets.length; row++, user++) {
      const { movies, values: stars, times: earlier } = historyOf(user);
      const keptBefore = kept;
      // Both rows are sorted by movie id, so one merge finds the movies that they share.
      for (let at = offsets[row], j = 0; at < offsets[row + 1]; at++) {
        const movie = earlierOf[columns[at]];
        while (j < movies.length && movies[j] < movie) j++;
        if (j === movies.length || movies[j] !== movie) continue;
        kept++;
        const isLater = (times?.[at] ?? 0) > (earlier?.[j] ?? 0);
        if (!isLater && !Object.is(stars[j], values[at])) rerated++;
      }
      const size = offsets[row + 1] - offsets[row];
      if (size > kept - keptBefore && size > RESERVED.minHistory) usersWithNewEvents.push(user);
    }
  });

  const random = seededRandom(seed);
  const drawn = new Set(drawSample(Uint32Array.from(usersWithNewEvents), RESERVED.users, random));
  const cases: TestCase[] = [];
  user = 0;
  await engine.scanEvents((block) => {
    for (let row = 0; row + 1 < block.offsets.length; row++, user++) {
      if (!drawn.has(user)) continue;
      const known = historyOf(user).movies;
      const found = testCaseOf(
        rowOf(block, row),
        (movie) => findSorted(known, earlierOf[movie]) < 0,
        random,
      );
      if (found) cases.push({ ...found, user });
    }
  });
  return { kept, rerated, cases, earlierMovies };
}

function testCaseOf(
  whole: History,
  isNew: (movie: number) => boolean,
  random: Random,
): Omit<TestCase, 'user'> | undefined {
  const { movies, ranks, times } = whole;
  const newEvents = range(movies.length).filter((at) => isNew(movies[at]));
  if (ranks) newEvents.sort((a, b) => ranks[a] - ranks[b]);
  const count = Math.min(Math.ceil(RESERVED.share * newEvents.length), RESERVED.perUser);
  // Without an order, the last would always be the movies with the highest ids.
  const held = ranks ? newEvents.slice(-count) : drawSample(newEvents, count, random);
  const history = subsetOf(whole, (at) =>
    ranks ? ranks[at] < ranks[held[0]] : !held.includes(at),
  );
  if (history.movies.length < RESERVED.minHistory) return undefined;
  const byMovie = held.slice().sort();
  return {
    history,
    heldOut: gather(movies, byMovie),
    heldTimes: times && gather(times, byMovie),
    now: times?.[held[0]] || undefined,
  };
}
