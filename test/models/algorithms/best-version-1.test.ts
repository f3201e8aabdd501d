import { expect, it } from 'vitest';
import type { Id } from '../../../models/ids.js';
import type { RecommendedMovie } from '../../../models/queries/recommend.js';
import { apiOf } from '../../support/api.js';
import { expectBest } from '../../support/brute-force.js';
import { dot, expectClose, sum } from '../../support/numbers.js';
import { open } from '../../support/trained.js';

const model = await open('test/fixtures/release-ac578b3/store');
const api = await apiOf(model);
const { ranker, ratings } = model.parts.contents;
const USERS = [0, 1, 20, ratings.userIds.length - 1];

/** Implicit ALS blended with EASE, for each movie that the user has not rated. */
function bruteForce(user: number) {
  const { stride, userFactors, movieFactors, blend, itemWeights } = ranker;
  const { perMovie, targets, weights, movies: slotted } = itemWeights;
  const row = (factors: Float32Array, i: number) => factors.subarray(i * stride, (i + 1) * stride);
  const { movies, values } = model.ratings.historyOf(user);
  const scores = new Map<Id, number>();
  for (const [movie, movieId] of ratings.movieIds.entries()) {
    if (movies.includes(movie)) continue;
    let ease = 0;
    movies.forEach((rated, j) => {
      const first = slotted.indexOf(rated) * perMovie;
      const pull = Math.min(Math.max((values[j] - 1) / 2, 0), 1);
      for (let at = first; at < first + perMovie; at++) {
        if (slotted[targets[at]] === movie) ease += pull * weights[at];
      }
    });
    const product = dot(row(userFactors, user), row(movieFactors, movie));
    scores.set(movieId, (1 - blend) * product + blend * ease);
  }
  return scores;
}

it.each([3, 1000])('gives the best %i by brute force, from a ranker of version 1', async (n) => {
  for (const user of USERS) {
    const { items } = await api.post('/recommend', { userId: ratings.userIds[user], n });
    const scores = items.map(({ movieId, score }: RecommendedMovie) => [movieId, score]);
    expectBest(scores, bruteForce(user), n);
  }
});

it.each(['user', 'visitor'])("has reasons that add up to a %s's scores", async (who) => {
  const { scorer } = model.scorers.get('best');
  for (const user of USERS) {
    const own = model.ratings.historyOf(user);
    const history = who === 'user' ? own : { ...own, trainedUser: undefined };
    const list = (await scorer.rank(history, { count: 10 }))!;
    const explain = scorer.explainer!(history);
    expectClose(
      list.map(({ index }) => sum(explain(index))),
      list.map(({ score }) => score),
      1e-4,
    );
  }
});

it('goes by ratings where `by=best` is asked of it', async () => {
  const { items } = await api.get('/movies/1/similar?by=best');
  expect(items).toHaveLength(10);
  expect({ items }).toEqual(await api.get('/movies/1/similar?by=ratings'));
});
