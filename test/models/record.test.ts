import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { Id } from '../../models/ids.js';
import type { Model } from '../../models/model.js';
import { reverseMatches, topUsers } from '../../models/queries/audience.js';
import { keywordAverage } from '../../models/queries/keywords.js';
import { moviePage } from '../../models/queries/movies.js';
import { predict } from '../../models/queries/predict.js';
import { recommend } from '../../models/queries/recommend.js';
import { similarUsers, userPage } from '../../models/queries/users.js';
import type { Rating } from '../../models/ratings/ratings.js';
import { seededRandom } from '../../common/random.js';
import { BruteForce, expectBest, ranked, userScores } from '../support/brute-force.js';
import { asTags, files, MOVIE, movieIds, movies, ratings, vectors } from '../support/cinema.js';
import { indexes, mean } from '../support/numbers.js';
import { open, train } from '../support/trained.js';

const store = await train(files);
const upcoming = vectors.get(2)!.map((score, tag) => score + tag / 100);

async function start(seed = 1) {
  const model = await open(store);
  const truth = new BruteForce(ratings, vectors);
  const random = seededRandom(seed);
  const pick = <T>(values: readonly T[]) => values[Math.floor(random() * values.length)];
  // New ids sort before, after and far after the trained ones.
  const newUsers = indexes(12).flatMap((i) => [-i - 1, 500 - i, `guest-${i}`]);
  let timestamp = 1.7e9;
  const rate = (userId: Id, movieId: Id, rating: number) => {
    const entry: Rating = { userId, movieId, rating, timestamp: timestamp++ };
    model.record(entry);
    truth.record(entry);
  };
  const rateAtRandom = () => {
    const userId = random() < 0.3 ? pick(newUsers) : pick([...truth.byUser.keys()]);
    const rated = truth.historyOf(userId).map(({ movieId }) => movieId);
    const again = rated.length > 0 && random() < 0.4;
    rate(userId, pick(again ? rated : [...movieIds, 0, 500, 'premiere']), pick([1, 4, 4.5, 5, 5]));
  };
  return { model, truth, rate, rateAtRandom, pick };
}

const top = async (model: Model, movieId: Id, options: object) => {
  const query = { movieId, k: 10, minLikes: 1, excludeRated: false, ...options };
  return userScores((await topUsers(model, query, (work) => work())).users);
};

const reverse = async (model: Model, target: Id | number[], nearest?: number) => {
  const named = Array.isArray(target) ? { tags: asTags(target) } : { movieId: target };
  const matches = await reverseMatches(model, { ...named, nearest, limit: 1000, offset: 0 });
  return userScores(matches.users);
};

async function expectTopUsers(model: Model, truth: BruteForce, movie: Id) {
  for (const options of [{}, { excludeRated: true }, { minLikes: 6 }]) {
    const expected = truth.topUsers(movie, options);
    for (const k of [5, 90, 100, 150]) {
      expectBest(await top(model, movie, { ...options, k }), expected, k);
    }
  }
  expectBest(await reverse(model, movie), truth.topUsers(movie), 1000);
}

/** This refreshes the tables, so it comes after any check of stale ones. */
async function expectReverseNeighbours(model: Model, truth: BruteForce, movie: Id) {
  for (const [target, k] of [
    [movie, 20],
    [upcoming, 3],
  ] as [Id | number[], number][]) {
    expectBest(await reverse(model, target, k), truth.reverseNeighbours(target, k), 1000);
  }
}

function expectRatings(model: Model, truth: BruteForce) {
  const rated = new Set<Id>();
  for (const user of truth.byUser.keys()) {
    const own = truth.historyOf(user).sort((a, b) => b.timestamp - a.timestamp);
    const page = userPage(model, user);
    const text = (entries: typeof own | typeof page.history) =>
      entries.map(({ movieId, rating, timestamp }) => [movieId, rating, timestamp]).join(' ');
    expect([text(page.history), page.avgRating]).toEqual([text(own), truth.meanOf(user)]);
    own.forEach(({ movieId }) => rated.add(movieId));
  }
  for (const movie of rated) {
    const { avgRating, ratings } = moviePage(model, movie);
    expect([avgRating, ratings]).toEqual([truth.averageOf(movie), truth.ratingsOf(movie).length]);
  }
  const dramas = movies.filter((m) => m.genres.includes('Drama') && rated.has(m.movieId));
  const expected = mean(dramas.map(({ movieId }) => truth.averageOf(movieId)));
  expect(keywordAverage(model, ['Drama']).average).toBeCloseTo(expected, 10);
}

describe.each([false, true])('with catching up %s', (catchesUp) => {
  it.each([1, 2])('equals brute force after each random batch, from seed %i', async (seed) => {
    const { model, truth, rateAtRandom, pick } = await start(seed);
    for (const [round, size] of [1, 6, 25, 3, 300, 10, 30].entries()) {
      indexes(size).forEach(rateAtRandom);
      if (catchesUp) await model.audience.catchUp();
      const movie = pick([...vectors.keys()]);
      await expectTopUsers(model, truth, movie);
      if (round % 3 === 0) await expectReverseNeighbours(model, truth, movie);
    }
    expectRatings(model, truth);
  });

  it.each([3, 20, 60])('ranks %i new twins of trained users by id', async (count) => {
    const { model, truth, rate } = await start();
    for (const i of indexes(count)) {
      const twin = [-1 - i, 900 - i, `twin-${i}`][i % 3];
      for (const { movieId, rating } of truth.historyOf(1 + (i >> 1))) rate(twin, movieId, rating);
    }
    if (catchesUp) await model.audience.catchUp();
    await expectTopUsers(model, truth, 1);
    await expectReverseNeighbours(model, truth, 1);
    for (const movie of vectors.keys()) {
      expectBest(await top(model, movie, { k: 100 }), truth.topUsers(movie), 100);
    }
  });

  it('stays exact while the leaders leave a stored row', async () => {
    const { model, truth, rate } = await start();
    for (const leaving of [10, 30, 70, 60]) {
      for (const [user] of ranked(truth.topUsers(1)).slice(0, leaving)) {
        for (const { movieId } of truth.historyOf(user)) rate(user, movieId, 2);
      }
      if (catchesUp) await model.audience.catchUp();
      await expectTopUsers(model, truth, 1);
    }
    await expectReverseNeighbours(model, truth, 1);
  });
});

it('answers soundly while ratings arrive, and exactly afterwards', async () => {
  const { model, truth, rateAtRandom, pick } = await start(3);
  const expectSound = (users: (readonly [Id, number])[]) => {
    expect(new Set(users.map(([id]) => id)).size).toBe(users.length);
    expect(users).toEqual(ranked(users.filter(([id, s]) => truth.byUser.has(id) && s > 0)));
  };
  const running: Promise<unknown>[] = [];
  for (const round of indexes(60)) {
    indexes(pick([1, 2, 5, 25])).forEach(rateAtRandom);
    running.push(
      top(model, 1, { k: 50, excludeRated: round % 2 === 0 }).then(expectSound),
      reverse(model, pick([1, upcoming]), pick([undefined, 20])).then(expectSound),
      model.audience.catchUp(),
    );
    await (round % 4 === 0 ? running.at(-3) : setImmediate());
  }
  await Promise.all(running);
  for (const movie of [1, 2, MOVIE.twin]) await expectTopUsers(model, truth, movie);
  await expectReverseNeighbours(model, truth, 1);
  expectRatings(model, truth);
});

it('serves a new user as it would a visitor with the same ratings', async () => {
  const { model, rate } = await start();
  const ratings = [4, 8, 'premiere'].map((movieId, i) => ({
    movieId,
    rating: 5,
    timestamp: 1.7e9 + i,
  }));
  for (const { movieId, rating } of ratings) rate('newcomer', movieId, rating);
  for (const algorithm of ['best', 'als', 'baseline', 'content'] as const) {
    const query = { algorithm, n: 10, offset: 0, explain: true, minJaccard: 0.5 };
    const answer = await recommend(model, { ...query, userId: 'newcomer' });
    expect(answer.fallback).toBeUndefined();
    expect(answer.items).toEqual((await recommend(model, { ...query, ratings })).items);
  }
  expect(await similarUsers(model, 'newcomer', 5)).toHaveLength(5);
  expect(moviePage(model, 'premiere')).toMatchObject({ title: null, avgRating: 5, ratings: 1 });
});

it.each(['als', 'baseline'] as const)(
  "moves a user's %s predictions at once",
  async (algorithm) => {
    const { model, truth, rate } = await start();
    const pairs = [3, 'premiere'].map((movieId) => ({ userId: 1, movieId }));
    const before = (await predict(model, { pairs, algorithm })).predictions;
    for (const { movieId } of truth.historyOf(1)) rate(1, movieId, 1.5);
    rate(1, 'premiere', 1.5);
    const after = (await predict(model, { pairs, algorithm })).predictions;
    after.forEach(({ rating }, i) => expect(rating).toBeLessThan(before[i].rating - 0.5));
  },
);

it('takes "7" and 7 for one user', async () => {
  const { model } = await start();
  model.record({ userId: '7', movieId: String(MOVIE.unrated), rating: 2, timestamp: 1.7e9 });
  model.record({ userId: 7, movieId: MOVIE.unrated, rating: 3, timestamp: 1.7e9 });
  expect(moviePage(model, MOVIE.unrated)).toMatchObject({ ratings: 1, avgRating: 3 });
});
