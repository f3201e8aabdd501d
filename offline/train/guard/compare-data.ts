import { drawSample, seededRandom } from '../../../common/random.js';
import { findSorted, range } from '../../../models/arrays.js';
import type { Hidden } from '../../../models/fitting/events.js';
import type { FitEngine } from '../../../models/fitting/fit-engine.js';
import { type History, subsetOf } from '../../../models/ratings/history.js';
import { type Ratings, rowOf } from '../../../models/ratings/ratings.js';

/** The latest fifth of a user's new events is kept from the fits, within these limits. */
const RESERVED = { share: 0.2, perUser: 5, users: 2000, leastHistory: 3 };

/** A user's latest events, which the current model has not seen, and what came before them. */
export interface RecentCase {
  readonly user: number;
  readonly history: History;
  /** Ascending. */
  readonly answers: Uint32Array;
  readonly now: number | undefined;
}

export interface DataComparison {
  /** Of the current model's events: how many the new data has too, and how many of those with other stars. */
  readonly kept: number;
  readonly rerated: number;
  readonly cases: readonly RecentCase[];
  /** For each movie of the new data, its index in the current model. */
  readonly earlierMovies: readonly (number | undefined)[];
}

export function reservedBy(cases: readonly RecentCase[]): Hidden {
  return new Map(cases.map(({ user, answers }) => [user, answers]));
}

/** Goes through the new data user by user, beside what the current model was trained on. */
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
  const active: number[] = [];
  await engine.scanEvents(({ offsets, columns, values }) => {
    for (let row = 0; row + 1 < offsets.length; row++, user++) {
      const { movies, values: stars } = historyOf(user);
      const keptBefore = kept;
      // Both are in the order of the ids.
      for (let at = offsets[row], j = 0; at < offsets[row + 1]; at++) {
        const movie = earlierOf[columns[at]];
        while (j < movies.length && movies[j] < movie) j++;
        if (j === movies.length || movies[j] !== movie) continue;
        kept++;
        if (Math.abs(stars[j] - values[at]) > 0) rerated++;
      }
      const size = offsets[row + 1] - offsets[row];
      if (size > kept - keptBefore && size > RESERVED.leastHistory) active.push(user);
    }
  });

  const drawn = new Set(drawSample(Uint32Array.from(active), RESERVED.users, seededRandom(seed)));
  const cases: RecentCase[] = [];
  user = 0;
  await engine.scanEvents((block) => {
    for (let row = 0; row + 1 < block.offsets.length; row++, user++) {
      if (!drawn.has(user)) continue;
      const known = historyOf(user).movies;
      const found = caseOf(rowOf(block, row), (movie) => findSorted(known, earlierOf[movie]) < 0);
      if (found) cases.push({ ...found, user });
    }
  });
  return { kept, rerated, cases, earlierMovies };
}

function caseOf(
  whole: History,
  isNew: (movie: number) => boolean,
): Omit<RecentCase, 'user'> | undefined {
  const { movies, ranks, times } = whole;
  const fresh = range(movies.length).filter((at) => isNew(movies[at]));
  if (ranks) fresh.sort((a, b) => ranks[a] - ranks[b]);
  const count = Math.min(Math.ceil(RESERVED.share * fresh.length), RESERVED.perUser);
  const held = fresh.slice(-count);
  const history = subsetOf(whole, (at) =>
    ranks ? ranks[at] < ranks[held[0]] : !held.includes(at),
  );
  if (history.movies.length < RESERVED.leastHistory) return undefined;
  return {
    history,
    answers: held.map((at) => movies[at]).sort(),
    now: times?.[held[0]] || undefined,
  };
}
