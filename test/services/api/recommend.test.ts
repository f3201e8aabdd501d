import { describe, expect, it } from 'vitest';
import { ALGORITHM_NAMES } from '../../../models/algorithms/index.js';
import type { RecommendedMovie } from '../../../models/queries/recommend.js';
import { apiOf, expectProblem } from '../../support/api.js';
import { BruteForce, expectBest, jaccard, only, ranked } from '../../support/brute-force.js';
import { files, MOVIE, movieIds, movies, ratings } from '../../support/cinema.js';
import { TAGS, USER, vectors } from '../../support/cinema.js';
import { dot, expectClose, sum } from '../../support/numbers.js';
import { plainRanker } from '../../support/plain-ranker.js';
import { open, train } from '../../support/trained.js';

const store = await train(files, { rank: 4 });
const model = await open(store);
const api = await apiOf(model);
const truth = new BruteForce(ratings, vectors);
const userId = 5;

const list = async (query: object): Promise<RecommendedMovie[]> =>
  (await api.post('/recommend', query)).items;
const idsOf = (items: readonly { movieId: unknown }[]) => items.map(({ movieId }) => movieId);

/** The product of a user's and a movie's stored factors. Users 1 to 200 have rows 0 to 199. */
function product(user: number, movie: number) {
  const { stride, userFactors, movieFactors } = model.parts.contents.ratingFactors;
  const row = (factors: Float32Array, i: number) => factors.subarray(i * stride, (i + 1) * stride);
  return dot(row(userFactors, user - 1), row(movieFactors, movieIds.indexOf(movie)));
}

function als(user: number, movie: number) {
  const { objective, userBiases, movieBiases } = model.parts.contents.ratingFactors;
  const biases = objective.mean + userBiases[user - 1] + movieBiases[movieIds.indexOf(movie)];
  return Math.min(Math.max(biases + product(user, movie), 1), 5);
}

const dayOf = ({ timestamp }: { timestamp: number }) => Math.floor(timestamp / 86_400);
const perDay = new Map<number, number>();
for (const day of ratings.map(dayOf)) perDay.set(day, (perDay.get(day) ?? 0) + 1);

/** A rating fades by the busy days that have come after it. */
function trending(movie: number) {
  const { busyDay } = model.parts.contents.trend;
  const busy = [...perDay.keys()].filter((day) => perDay.get(day)! >= busyDay);
  const ages = truth.ratingsOf(movie).map((one) => busy.filter((day) => day > dayOf(one)).length);
  return sum(
    [10, 60, 365].flatMap((days) => ages.map((age) => Math.exp(-age / days) / Math.sqrt(days))),
  );
}
const trendScores = new Map(movieIds.map((movie) => [movie, Math.fround(trending(movie))]));

const scoresFor = (score: (user: number, movie: number) => number) => (user: number) =>
  new Map(movieIds.map((movie) => [movie, score(user, movie)]));
const trueScores = {
  als: scoresFor(als),
  baseline: scoresFor((user, movie) => truth.baseline(user, movie)),
  content: (user: number) => truth.moviesLike(truth.profileOf(user)!),
  popular: scoresFor((_, movie) => truth.ratingsOf(movie).length),
  trending: () => trendScores,
};

describe('POST /recommend, over the movies that the user has not rated', () => {
  it('equals the plain ranker with best', async () => {
    const now = Math.floor(Date.now() / 1000);
    expect(model.manifest.settings.blendWeights).toBe('learnt');
    for (const user of [1, 2, 63, 200]) {
      const own = truth.historyOf(user);
      // The same person, back after years and in the middle of a visit.
      const latest = Math.max(...own.map(({ timestamp }) => timestamp));
      const moved = own.map((one) => ({ ...one, timestamp: one.timestamp + now - latest }));
      const ratings = moved.map(({ movieId, rating, timestamp }) => ({
        movieId,
        rating,
        timestamp,
      }));
      for (const [query, history] of [
        [{ userId: user }, own],
        [{ ratings }, moved],
        [{ ratings: ratings.slice(0, 3) }, moved.slice(0, 3)],
      ] as const) {
        const expected = plainRanker(model, history, now);
        const items = await list({ ...query, n: 1000 });
        const logarithms = items.map(({ score }) => Math.log(score));
        expectClose(
          logarithms,
          items.map(({ movieId }) => Math.log(expected.get(movieId)!)),
          2e-3,
        );
        expectClose(
          logarithms,
          ranked(expected).map(([, score]) => Math.log(score)),
          2e-3,
        );
      }
    }
  });

  it.each(ALGORITHM_NAMES.filter((name) => name !== 'best'))(
    'equals brute force with %s',
    async (algorithm) => {
      for (const user of [1, 2, 63, 200]) {
        const expected = only(trueScores[algorithm](user), (movie) => !truth.hasRated(user, movie));
        for (const n of [3, 1000]) {
          const items = await list({ userId: user, algorithm, n, minRatings: 0 });
          // The movies that nobody has seen end that list in a varied order.
          if (algorithm === 'trending')
            items.sort((a, b) =>
              a.score === 0 && b.score === 0 ? Number(a.movieId) - Number(b.movieId) : 0,
            );
          expectBest(
            items.map(({ movieId, score }) => [movieId, score]),
            expected,
            n,
          );
        }
      }
    },
  );
});

it('puts barely rated movies last with als, and leaves their predictions alone', async () => {
  const query = { userId: 63, algorithm: 'als', n: 1000 };
  const [plain, usual] = [await list({ ...query, minRatings: 0 }), await list(query)];
  const most = Math.max(...plain.map(({ movieId }) => truth.ratingsOf(movieId).length));
  const isBarelyRated = ({ movieId }: RecommendedMovie) =>
    truth.ratingsOf(movieId).length < Math.sqrt(most);
  const expected = [false, true].flatMap((is) => plain.filter((one) => isBarelyRated(one) === is));
  expect(expected).not.toEqual(plain);
  expect(usual).toEqual(expected.map((one) => ({ ...one, score: expect.any(Number) })));
  expect(usual.toSorted((a, b) => b.score - a.score)).toEqual(usual);
});

describe.each(ALGORITHM_NAMES)('POST /recommend with %s', (algorithm) => {
  it('pages with no movie twice and none missed', async () => {
    const pages = [];
    for (let offset = 0; offset <= 100; offset += 10) {
      pages.push(...(await list({ userId, algorithm, offset })));
    }
    expect(pages).toEqual(await list({ userId, algorithm, n: 1000 }));
  });

  it.each<[object, (movie: RecommendedMovie) => boolean]>([
    [{ genres: ['drama'] }, ({ genres }) => genres.includes('Drama')],
    [{ genres: ['Drama', 'WAR'] }, (m) => m.genres.includes('Drama') && m.genres.includes('War')],
    [{ keywords: ['Comedy', 'Crime'] }, (m) => jaccard(m.genres, ['Comedy', 'Crime']) >= 0.5],
    [{ keywords: ['Drama'], minJaccard: 1 }, ({ genres }) => genres.join() === 'Drama'],
    [{ keywords: ['War'], minJaccard: 0.3 }, ({ genres }) => jaccard(genres, ['War']) >= 0.3],
    [{ minYear: 2007 }, ({ year }) => year !== null && year >= 2007],
    [{ maxYear: 1981 }, ({ year }) => year !== null && year <= 1981],
    [{ minYear: 1990, maxYear: 1990 }, ({ year }) => year === 1990],
    [{ minRatings: 50 }, ({ movieId }) => truth.ratingsOf(movieId).length >= 50],
    [
      { genres: ['Comedy'], minYear: 1990, movieIds: movieIds.slice(30), excludeMovieIds: [40] },
      ({ movieId, genres, year }) =>
        genres.includes('Comedy') && year! >= 1990 && Number(movieId) > 30 && movieId !== 40,
    ],
  ])('filters by %j before the cut', async (filter, passes) => {
    const expected = (await list({ userId, algorithm, n: 1000 })).filter(passes);
    expect(expected.length).toBeGreaterThan(0);
    expect(await list({ userId, algorithm, ...filter, n: 4 })).toEqual(expected.slice(0, 4));
    expect(await list({ userId, algorithm, ...filter, n: 1000 })).toEqual(expected);
  });

  it('gives three of ten when only three are allowed, and five of five when three are denied', async () => {
    const top = await list({ userId, algorithm });
    const three = idsOf(top.slice(0, 3));
    const allowed = [...three.map(String), 'unknown', truth.historyOf(userId)[0].movieId];
    expect(await list({ userId, algorithm, movieIds: allowed })).toEqual(top.slice(0, 3));
    expect(await list({ userId, algorithm, excludeMovieIds: three, n: 5 })).toEqual(
      top.slice(3, 8),
    );
    expect(await list({ userId, algorithm, movieIds: [] })).toEqual([]);
  });

  it('predicts the very ratings that /predict does', async () => {
    const items = await list({ userId, algorithm, n: 30 });
    const { predictions } = await api.post('/predict', {
      pairs: items.map(({ movieId }) => ({ userId, movieId })),
      algorithm: algorithm === 'baseline' ? 'baseline' : 'als',
    });
    expect(predictions).toMatchObject(items.map((item) => ({ rating: item.predictedRating })));
    if (algorithm === 'als' || algorithm === 'baseline') {
      expect(predictions).toMatchObject(items.map(({ score }) => ({ rating: score })));
    }
  });

  it("lays ratings over the user's own, and does not store them", async () => {
    const before = await list({ userId, algorithm });
    const [changed, ...kept] = truth
      .historyOf(userId)
      .map(({ movieId, rating, timestamp }) => ({ movieId, rating, timestamp }));
    const given = [
      { movieId: before[0].movieId, rating: 5 },
      { movieId: changed.movieId, rating: changed.rating === 1 ? 5 : 1 },
    ];
    const after = await list({ userId, algorithm, ratings: given });
    expect(idsOf(after)).not.toContain(before[0].movieId);
    expect(after).toEqual(await list({ algorithm, ratings: [...kept, ...given] }));
    expect(await list({ userId, algorithm })).toEqual(before);
  });

  it('drops a recommended movie once it is rated', async () => {
    const live = await open(store);
    const { post } = await apiOf(live);
    const [{ movieId }] = (await post('/recommend', { userId, algorithm })).items;
    live.record({ userId, movieId, rating: 5, timestamp: 1 });
    const { items } = await post('/recommend', { userId, algorithm });
    expect(items).toHaveLength(10);
    expect(idsOf(items)).not.toContain(movieId);
  });

  it('explains without changing the list', async () => {
    const plain = await list({ userId, algorithm });
    const because = expect.objectContaining({ movies: expect.any(Array), tags: expect.any(Array) });
    expect(plain[0]).not.toHaveProperty('because');
    expect(await list({ userId, algorithm, explain: true })).toEqual(
      plain.map((item) => ({ ...item, because })),
    );
  });
});

describe('POST /recommend', () => {
  it('gives ten movies by best, unless told otherwise', async () => {
    const answer = await api.post('/recommend', { userId: String(userId) });
    const items = await list({ userId, algorithm: 'best', n: 10, offset: 0 });
    expect(answer).toEqual({
      recommendationId: expect.stringMatching(/^best\./),
      algorithm: 'best',
      items,
    });
    expect(items[0]).toMatchObject(movies[Number(items[0].movieId) - 1]);
  });

  it('filters the popular movies that it falls back to', async () => {
    expect(await api.post('/recommend', { userId: 'new', genres: ['Western'] })).toMatchObject({
      fallback: 'popular',
      items: [{ movieId: MOVIE.western }],
    });
  });

  it('falls back from content for a user without a profile', async () => {
    const query = { userId: USER.withoutLikes, algorithm: 'content' };
    expect(await api.post('/recommend', query)).toMatchObject({
      fallback: 'popular',
      items: await list({ ...query, algorithm: 'popular' }),
    });
  });

  it.each(['best', 'als', 'content'])(
    'gives comedies by %s for one star to two horror films and five to two comedies',
    async (algorithm) => {
      const stars = (rating: number) => (movieId: number) => ({ movieId, rating });
      const ratings = [...[1, 5].map(stars(1)), ...[4, 8].map(stars(5))];
      const items = await list({ algorithm, ratings, n: 5 });
      expect(items.map(({ genres }) => genres[0])).toEqual(Array(5).fill('Comedy'));
    },
  );

  it('shares out the score of content among the reasons', async () => {
    const algorithm = 'content';
    const ratings = [4, 8].map((movieId) => ({ movieId, rating: 5 }));
    for (const { score, because } of await list({ algorithm, ratings, explain: true, n: 3 })) {
      const [first, second] = because!.movies;
      expect(idsOf([first, second]).sort()).toEqual([4, 8]);
      expect(first.contribution).toBeGreaterThanOrEqual(second.contribution);
      expect(first.contribution + second.contribution).toBeCloseTo(score, 5);
    }
  });

  it('names the tags that add most to the cosine', async () => {
    const [{ movieId, because }] = await list({ userId, algorithm: 'content', explain: true });
    const [profile, vector] = [truth.profileOf(userId)!, vectors.get(Number(movieId))!];
    const shares = ranked(TAGS.map((tag, k) => [tag, profile[k] * vector[k]] as const));
    expect(because!.tags.map(({ tag }) => tag)).toEqual(shares.slice(0, 5).map(([tag]) => tag));
  });

  it('refuses a rating outside the scale', async () => {
    const ratings = [1, 5, 5.5].map((rating, i) => ({ movieId: i + 1, rating }));
    expectProblem(await api.http.post('/recommend').send({ ratings }), 400, 'ratings[2].rating');
  });
});

describe('POST /predict', () => {
  const predicted = async (pairs: object[], algorithm?: string) => {
    const { predictions } = await api.post('/predict', { pairs, algorithm });
    expect(predictions).toMatchObject(pairs);
    return predictions.map(({ rating }: { rating: number }) => rating);
  };
  const pairsOf = (users: number[], movies: number[]) =>
    movies.flatMap((movieId) => users.map((userId) => ({ userId, movieId })));

  it('gives the baseline, for unknown users and unrated movies too', async () => {
    const pairs = pairsOf([1, USER.withoutLikes, 7777], [...movieIds, 7777]);
    const expected = pairs.map((pair) => truth.baseline(pair.userId, pair.movieId));
    expectClose(await predicted(pairs, 'baseline'), expected, 1e-9);
  });

  it('gives ALS by default', async () => {
    const pairs = pairsOf([9, 3], movieIds);
    const expected = pairs.map((pair) => als(pair.userId, pair.movieId));
    expectClose(await predicted(pairs), expected, 1e-9);
  });

  it('lets an unknown side of ALS contribute 0', async () => {
    const { userBiases, movieBiases } = model.parts.contents.ratingFactors;
    const mean = truth.baseline(7777, 1);
    expectClose(
      await predicted([...pairsOf([7777], [1, 7777]), ...pairsOf([1], [7777, MOVIE.unrated])]),
      [mean + movieBiases[0], mean, mean + userBiases[0], mean + userBiases[0]],
      1e-9,
    );
  });
});
