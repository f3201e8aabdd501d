import type { Advance } from '../../common/progress.js';
import type { AlgorithmName } from '../../models/algorithms/index.js';
import { packedRow, range } from '../../models/arrays.js';
import { KIND } from '../../models/events/seen.js';
import { ListJudge, type ListMetrics, rankableUsers } from '../../models/fitting/metrics.js';
import { latestTime } from '../../models/ratings/history.js';
import { oldestFirst, VISIT_GAP } from '../../models/ratings/order.js';
import { type RatingMatrix, rowOf, seenCountsOf } from '../../models/ratings/ratings.js';
import type { Recommender } from '../../models/recommender.js';
import { addNewMovies } from './new-movies.js';
import type { SplitData } from './read-split.js';

/** A visit is judged only if its user has this many earlier events. */
const LEAST_EARLIER = 5;

export interface Judged extends ListMetrics {
  readonly users: number;
  readonly lists: number;
  /** On visits, where the other means are per visit: the means of each user's means. */
  readonly perUser?: Pick<ListMetrics, 'ndcg' | 'precision' | 'recall'>;
}

/** Asks for lists as the service does, and holds them against the held-out side. */
export async function judgeLists(
  model: Recommender,
  algorithm: AlgorithmName,
  { train, test, catalogue, newMovies, isReplayed }: SplitData,
  k: number,
  advance: Advance,
): Promise<Judged> {
  const added = newMovies && addNewMovies(model, catalogue, newMovies);
  await model.liveContent?.settled();
  // An added movie is numbered after all the trained ones.
  const first = train.movieIds.length;
  const allowed = added && new Uint8Array(first + added.length).fill(1, first);
  const judge = new ListJudge(k, seenCountsOf(train), added?.length);
  const judgeOne = async (user: number, answers: Uint32Array, now?: number): Promise<void> => {
    const request = { count: k, allowed, now };
    const { movies } = await model.scorers.recommend(
      algorithm,
      model.ratings.historyOf(user),
      request,
    );
    judge.add(
      movies.map(({ index }) => added?.[index - first] ?? index),
      answers,
      user,
    );
  };
  if (isReplayed) {
    await replayVisits(model, test, judgeOne, advance);
    return { ...judge.means(), ...judge.counts(), perUser: judge.meansPerUser() };
  }
  const users = rankableUsers(train, test);
  for (const [done, user] of users.entries()) {
    advance(done / users.length);
    await judgeOne(user, packedRow(test, user));
  }
  return { ...judge.means(), ...judge.counts() };
}

/** Records the held-out events in order of time, and calls `atVisit` before the first of each visit. */
async function replayVisits(
  model: Recommender,
  test: RatingMatrix,
  atVisit: (user: number, movies: Uint32Array, now: number) => Promise<void>,
  advance: Advance,
): Promise<void> {
  const { users, movies } = model.ratings;
  const events = Array.from(range(users.size)).flatMap((user) => {
    const own = rowOf(test, user);
    const earlier = model.ratings.historyOf(user);
    let [before, visit] = [latestTime(earlier), [] as number[]];
    return Array.from(oldestFirst(own.ranks ?? new Uint32Array()), (position, rank) => {
      const [movie, time] = [own.movies[position], own.times?.[position] ?? 0];
      const starts = time - before > VISIT_GAP;
      if (starts) visit = [];
      visit.push(movie);
      before = time;
      const isJudged = starts && earlier.movies.length + rank >= LEAST_EARLIER;
      return {
        user,
        movie,
        time,
        seen: { kind: own.kinds?.[position] ?? KIND.rate, value: own.values[position], time },
        visit: isJudged ? visit : undefined,
      };
    });
  });
  for (const [done, { user, movie, time, seen, visit }] of events
    .sort((a, b) => a.time - b.time)
    .entries()) {
    advance(done / events.length);
    if (visit) await atVisit(user, Uint32Array.from(visit).sort(), time);
    model.see({ userId: users.idAt(user), movieId: movies.idAt(movie) }, seen);
  }
}
