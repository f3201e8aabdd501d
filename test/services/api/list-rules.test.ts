import { describe, expect, it } from 'vitest';
import { epochNow } from '../../../common/epoch-now.js';
import { ALGORITHM_NAMES } from '../../../models/algorithms/index.js';
import { onArrival } from '../../../services/ratings/batch-text.js';
import { apiOf, expectProblem } from '../../support/api.js';
import { files, movies, ratings } from '../../support/cinema.js';
import { indexes, sum } from '../../support/numbers.js';
import { moviesOf } from '../../support/replica.js';
import { open, train } from '../../support/trained.js';

const store = await train(files);
const model = await open(store);
const api = await apiOf(model);
const ask = (query: object) => api.post('/recommend', query);
const list = async (query: object) => moviesOf(await ask({ n: 1000, ...query })) as number[];
const genresOf = (movieId: number) => movies[movieId - 1]?.genres ?? [];
const seenBy = (user: number) =>
  ratings.filter(({ userId }) => userId === user).map(({ movieId }) => movieId);
const record = (
  userId: string,
  type: 'shown' | 'click' | 'dismiss' | 'like' | 'dislike',
  ...movieIds: number[]
) => model.apply(movieIds.map((movieId) => onArrival({ type, userId, movieId }, epochNow())));

model.apply(
  indexes(30).map((at) => ({
    type: 'putMovie',
    movie: { movieId: at + 1, labels: at % 2 ? ['a'] : ['a', 'b'] },
  })),
);

describe.each(ALGORITHM_NAMES)('lists by %s', (algorithm) => {
  const query = { userId: 4, algorithm };

  it.each([
    [
      { anyGenres: ['horror', 'War'] },
      (id: number) => genresOf(id).some((genre) => /Horror|War/.test(genre)),
    ],
    [
      { excludeGenres: ['comedy', 'War'] },
      (id: number) => !genresOf(id).some((genre) => /Comedy|War/.test(genre)),
    ],
    [{ labels: ['a', 'b'] }, (id: number) => id <= 30 && id % 2 === 1],
    [{ excludeLabels: ['b', 'c'] }, (id: number) => id > 30 || id % 2 === 0],
  ])('hold all that passes %j', async (filter, passes) => {
    expect((await list({ ...query, ...filter })).sort()).toEqual(
      (await list(query)).filter(passes).sort(),
    );
  });

  it('multiply the boosted scores, from any depth', async () => {
    const boost = [
      { genres: ['Horror'], factor: 3 },
      { labels: ['b'], factor: 0.5 },
    ];
    const plain = (await ask({ ...query, n: 1000 })).items as { movieId: number; score: number }[];
    const expected = plain.map(({ movieId, score }) => {
      const factor =
        (genresOf(movieId).includes('Horror') ? 3 : 1) * (movieId <= 30 && movieId % 2 ? 0.5 : 1);
      return score < 0 ? score / factor : score * factor;
    });
    const { items } = await ask({ ...query, boost, n: 15 });
    expect(items.map(({ score }: { score: number }) => score)).toEqual(
      expected
        .sort((a, b) => b - a)
        .slice(0, 15)
        .map((score) => expect.closeTo(score, 5)),
    );
  });

  it.each([
    { diversity: 0.5 },
    { boost: [{ movieIds: [1, 2, 3], factor: 9 }], diversity: 1 },
    { userId: undefined, userIds: [4, 5] },
  ])('have one order on every page with %j', async (rules) => {
    const whole = await list({ ...query, ...rules });
    const pages = await Promise.all(
      indexes(14).map((page) => list({ ...query, ...rules, n: 7, offset: 7 * page })),
    );
    expect(pages.flat()).toEqual(whole);
    expect(new Set(whole).size).toBeGreaterThan(40);
  });

  it('lose a dismissed movie, and change in no other way', async () => {
    const before = await list(query);
    const events = before.slice(0, 3).map((movieId) => ({ movieId, type: 'dismiss' }));
    expect(await list({ ...query, events, n: 10 })).toEqual(before.slice(3, 13));
    expect(await list({ ...query, events, includeSeen: true })).toHaveLength(
      before.length - 3 + seenBy(4).filter((id) => algorithm !== 'content' || id < 91).length,
    );
  });
});

it('mixes more genres with more diversity', async () => {
  const comedies = async (diversity: number) =>
    (await list({ userId: 4, diversity, n: 10 })).filter((id) => id % 4 === 0).length;
  expect(await comedies(0.8)).toBeLessThan((await comedies(0)) - 2);
});

it('sinks a movie that is shown and ignored, until it is clicked', async () => {
  record('watcher', 'like', 4, 8, 12);
  const placeOf = async (movie: number) => (await list({ userId: 'watcher' })).indexOf(movie);
  const [top] = await list({ userId: 'watcher' });
  record('watcher', 'shown', top, top);
  expect(await placeOf(top)).toBe(0);
  record('watcher', 'shown', top, top, top, top);
  expect(await placeOf(top)).toBeGreaterThan(8);
  record('watcher', 'click', top);
  expect(await placeOf(top)).toBeLessThan(8);
});

it("follows a session's watches and clicks, and counts its dislikes against similar films", async () => {
  const session = (type: string, ...ids: number[]) => ids.map((movieId) => ({ movieId, type }));
  for (const type of ['watch', 'like', 'click']) {
    const answer = await ask({ events: session(type, 1, 5, 9, 'nowhere' as never) });
    expect([answer.fallback, answer.unknownMovieIds]).toEqual([undefined, ['nowhere']]);
    expect(moviesOf(answer).filter((id) => Number(id) % 4 === 1).length).toBeGreaterThan(6);
  }
  const horrorPlaces = async (type: string) =>
    sum(
      (await list({ events: [...session('like', 4, 8), ...session(type, 1, 5, 9)] })).map(
        (id, place) => (id % 4 === 1 ? place : 0),
      ),
    );
  expect(await horrorPlaces('dislike')).toBeGreaterThan(await horrorPlaces('dismiss'));
  const [{ because }] = (await ask({ events: session('watch', 1), explain: true })).items;
  expect(because.movies).toEqual([expect.objectContaining({ movieId: 1, type: 'watch' })]);
});

describe('a group', () => {
  it('gets nothing that any has seen or dismissed, whatever its order', async () => {
    record('picky', 'dismiss', ...(await list({ userIds: [4, 5], n: 3 })));
    const picks = await list({ userIds: [4, 5, 'picky'] });
    expect(picks).toHaveLength(97 - new Set([...seenBy(4), ...seenBy(5)]).size - 3);
    expect(picks.filter((id) => [...seenBy(4), ...seenBy(5)].includes(id))).toEqual([]);
    expect(await list({ userIds: ['picky', '5', 4] })).toEqual(picks);
  });

  it('has a movie moved down by a factor below 1, and up by one above', async () => {
    const movie = (await list({ userIds: [4, 5] }))[20];
    const placeWith = async (factor: number) =>
      (await list({ userIds: [4, 5], boost: [{ movieIds: [movie], factor }] })).indexOf(movie);
    expect(await placeWith(0.3)).toBeGreaterThan(20);
    expect(await placeWith(3)).toBeLessThan(20);
  });

  it('is spared what one dislikes, however many love it', async () => {
    for (const fan of ['a', 'b', 'c']) record(fan, 'like', 1, 5, 9, 13);
    record('timid', 'like', 4, 8);
    record('timid', 'dislike', 17, 21, 25, 29);
    const horrors = async (userIds: string[]) =>
      (await list({ userIds, n: 10 })).filter((id) => id % 4 === 1).length;
    expect(await horrors(['a', 'b', 'c'])).toBeGreaterThan(6);
    expect(await horrors(['a', 'b', 'c', 'timid'])).toBe(0);
  });
});

describe('a batch', () => {
  it('answers as single requests do, and with distinct lets the earlier list keep a movie', async () => {
    const requests = [{ userId: 4 }, { userId: 4, n: 30 }, { algorithm: 'popular' }];
    const batch = async (distinct: boolean) =>
      (await api.post('/recommend/batch', { requests, distinct })).results.map(moviesOf);
    expect(await batch(false)).toEqual(
      await Promise.all(requests.map(async (query) => moviesOf(await ask(query)))),
    );
    const [first, second, third] = await batch(true);
    expect([...first, ...second]).toEqual(await list({ userId: 4, n: 40 }));
    expect(new Set([...first, ...second, ...third]).size).toBe(50);
  });

  it('finds the top users of each request', async () => {
    const requests = [{ movieId: 1 }, { tags: { 'mood 2': 1 }, k: 3 }];
    expect((await api.post('/top-users/batch', { requests })).results).toEqual(
      await Promise.all(requests.map((query) => api.post('/top-users', query))),
    );
  });
});

it.each([
  ['/recommend', { userIds: [1] }, 400, 'userIds'],
  ['/recommend', { userIds: [1, 2], userId: 1 }, 400, 'userIds'],
  ['/recommend', { boost: [{ factor: 2 }] }, 400, 'boost[0]'],
  ['/recommend', { boost: [{ genres: ['War'], factor: 0 }] }, 400, 'boost[0].factor'],
  ['/recommend', { events: [{ movieId: 1, type: 'rate', value: 9 }] }, 400, 'events[0].value'],
  [
    '/recommend/batch',
    { requests: [{}, { ratings: [{ movieId: 1, rating: 9 }] }] },
    400,
    'requests[1].ratings[0].rating',
  ],
  ['/recommend/batch', { requests: indexes(1001).map(() => ({})) }, 400, 'requests'],
  ['/recommend/batch', { requests: indexes(201).map(() => ({ n: 1000 })) }, 400, 'requests'],
  [
    '/top-users/batch',
    { requests: [{ movieId: 1 }, { movieId: 'none' }] },
    404,
    'requests[1].movieId',
  ],
])('refuses bad request %# to %s by its field', async (path, body, status, field) => {
  expectProblem(await api.http.post(path).send(body), status, field);
});
