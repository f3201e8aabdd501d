import { describe, expect, it } from 'vitest';
import { expectProblem, serve } from '../../support/api.js';
import { BruteForce, expectBest, only, userScores } from '../../support/brute-force.js';
import { asTags, files, MOVIE, ratings, TAGS, USER, vectors } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { train } from '../../support/trained.js';

const api = await serve(await train(files));
const truth = new BruteForce(ratings, vectors);
const targets = [1, 2, 47, MOVIE.twin - 4, MOVIE.twin, MOVIE.unrated];
const upcoming = TAGS.map((_, tag) => (tag % 4 === 1 ? 0.8 : 0.2 + tag / 200));

describe('POST /top-users', () => {
  it.each([
    {},
    { k: 100 },
    { k: 101 },
    { k: 10_000 },
    { excludeRated: true },
    { excludeRated: true, k: 150 },
    { minLikes: 8 },
    { minLikes: 8, k: 60 },
    { minLikes: 7, excludeRated: true, k: 40 },
    { minLikes: 1000 },
  ])('equals brute force for %j', async (query) => {
    for (const movieId of targets) {
      const { users } = await api.post('/top-users', { movieId, ...query });
      expectBest(userScores(users), truth.topUsers(movieId, query), query.k ?? 10);
      expect(users).toMatchObject(indexes(users.length).map((i) => ({ rank: i + 1 })));
    }
  });

  it('gives from its table the start of what a scan gives', async () => {
    for (const movieId of vectors.keys()) {
      const all = await api.post('/top-users', { movieId, k: 10_000 });
      expect((await api.post('/top-users', { movieId, k: 100 })).users).toEqual(
        all.users.slice(0, 100),
      );
    }
  });

  it('leaves out a user who likes nothing, even with minLikes 0', async () => {
    const { users } = await api.post('/top-users', { movieId: 1, k: 10_000, minLikes: 0 });
    expect(userScores(users).map(([id]) => id)).not.toContain(USER.withoutLikes);
  });

  it('finds the users for a movie described by tags', async () => {
    const { users } = await api.post('/top-users', { tags: asTags(upcoming), k: 70, minLikes: 5 });
    const expected = only(truth.audienceOf(upcoming), (user) => truth.likesOf(user).length >= 5);
    expectBest(userScores(users), expected, 70);
  });

  it('counts a tag that is not given as 0', async () => {
    const { users } = await api.post('/top-users', { tags: { [TAGS[2]]: 0.3 } });
    expectBest(userScores(users), truth.audienceOf(TAGS.map((_, tag) => Number(tag === 2))), 10);
  });
});

describe('POST /reverse-nn', () => {
  it.each(targets)('matches every user with a profile to movie %i', async (movieId) => {
    const { total, users } = await api.post('/reverse-nn', { movieId });
    expect(total).toBe(truth.topUsers(movieId).size);
    expectBest(userScores(users), truth.topUsers(movieId), 100);
  });

  it('takes minSimilarity as inclusive', async () => {
    const { users } = await api.post('/reverse-nn', { movieId: 1, limit: 10_000 });
    const minSimilarity = users[30].similarity;
    const expected = users.filter((u: { similarity: number }) => u.similarity >= minSimilarity);
    expect(await api.post('/reverse-nn', { movieId: 1, minSimilarity })).toEqual({
      total: expected.length,
      users: expected,
    });
  });

  it.each([1, 5, 20])('finds those who have the movie among their %i nearest', async (nearest) => {
    let found = 0;
    for (const target of [...targets, upcoming]) {
      const named = typeof target === 'number' ? { movieId: target } : { tags: asTags(target) };
      const { total, users } = await api.post('/reverse-nn', { ...named, nearest, limit: 1000 });
      const expected = truth.reverseNeighbours(target, nearest);
      expectBest(userScores(users), expected, 1000);
      expect(total).toBe(expected.size);
      found += total;
    }
    expect(found).toBeGreaterThan(0);
  });

  it.each([{}, { nearest: 20 }, { nearest: 20, minSimilarity: 0.85 }])(
    'pages and streams the same users for %j',
    async (options) => {
      const query = { movieId: 1, ...options };
      const { total, users } = await api.post('/reverse-nn', { ...query, limit: 10_000 });
      expect(total).toBeGreaterThan(7);
      for (let offset = 0; offset < total + 7; offset += 7) {
        expect(await api.post('/reverse-nn', { ...query, limit: 7, offset })).toEqual({
          total,
          users: users.slice(offset, offset + 7),
        });
      }
      const stream = await api.http
        .post('/reverse-nn')
        .accept('application/x-ndjson')
        .responseType('blob')
        .send(query);
      expect(stream.type).toBe('application/x-ndjson');
      expect(String(stream.body)).toBe(users.map((u: object) => `${JSON.stringify(u)}\n`).join(''));
    },
  );
});

describe.each(['/top-users', '/reverse-nn'])('the target of %s', (path) => {
  it.each([
    [{}, 400, 'movieId'],
    [{ movieId: 1, tags: { [TAGS[0]]: 1 } }, 400, 'movieId'],
    [{ movieId: 12345 }, 404, 'movieId'],
    [{ movieId: MOVIE.withoutVector }, 422, 'movieId'],
    [{ tags: { unheard: 1 } }, 400, 'tags.unheard'],
    [{ tags: { [TAGS[0]]: 0 } }, 422, 'tags'],
  ])('refuses %j with %i', async (body, status, field) => {
    expectProblem(await api.http.post(path).send(body), status, field);
  });
});

describe('the histogram of POST /reverse-nn', () => {
  it.each([{}, { minSimilarity: 0.8 }, { nearest: 5 }])(
    'counts every match of %j once',
    async (query) => {
      const { users } = await api.post('/reverse-nn', { movieId: 2, limit: 10_000, ...query });
      const { histogram } = await api.post('/reverse-nn', {
        movieId: 2,
        limit: 0,
        bins: 7,
        ...query,
      });
      const values: number[] = users.map(({ similarity }: { similarity: number }) => similarity);
      const [low, high] = [values.at(-1)!, values[0]];
      const edge = (bin: number) => low + (bin * (high - low)) / 7;
      expect(histogram).toEqual(
        indexes(7).map((bin) => ({
          from: expect.closeTo(edge(bin), 9),
          to: expect.closeTo(edge(bin + 1), 9),
          users: values.filter(
            (value) => value >= edge(bin) && (bin === 6 || value < edge(bin + 1)),
          ).length,
        })),
      );
    },
  );

  it('has no bin for no match, and one for equal matches', async () => {
    const [{ similarity }] = (await api.post('/top-users', { movieId: 2 })).users;
    const from = (minSimilarity: number) =>
      api.post('/reverse-nn', { movieId: 2, minSimilarity, bins: 7 });
    expect((await from(1)).histogram).toEqual([]);
    const { total, histogram } = await from(similarity);
    expect(histogram).toEqual([{ from: similarity, to: similarity, users: total }]);
  });
});
