import { describe, expect, it } from 'vitest';
import { userPage } from '../../../models/queries/users.js';
import { expectProblem, serve } from '../../support/api.js';
import { BruteForce, expectBest, only, ranked, userScores } from '../../support/brute-force.js';
import { files, ratings, TAGS, USER, vectors } from '../../support/cinema.js';
import { mean } from '../../support/numbers.js';
import { open, ratingsCsv, train } from '../../support/trained.js';

const store = await train(files);
const api = await serve(store);
const truth = new BruteForce(ratings, vectors);

describe('GET /users/{id}', () => {
  it('describes a user, with the latest rating first', async () => {
    const history = truth.historyOf(7).sort((a, b) => b.timestamp - a.timestamp);
    expect(await api.get('/users/7')).toMatchObject({
      userId: 7,
      ratings: history.length,
      avgRating: truth.meanOf(7),
      topTags: ranked(truth.profileOf(7)!.entries())
        .slice(0, 10)
        .map(([tag, score]) => ({ tag: TAGS[Number(tag)], relevance: expect.closeTo(score, 5) })),
      history: history.map(({ movieId, rating, timestamp }) => ({ movieId, rating, timestamp })),
    });
  });

  it('pages the history', async () => {
    const whole = await api.get('/users/7');
    const expected = { ...whole, history: whole.history.slice(2, 5) };
    expect(await api.get('/users/7?offset=2&limit=3')).toEqual(expected);
  });

  it.each(['/users/0', '/users/constructor', '/users/0/similar'])('has no %s', async (path) => {
    expectProblem(await api.http.get(path), 404, 'userId');
  });
});

describe("a user's distinctive tags", () => {
  const profiles = [...truth.byUser.keys()].flatMap((user) => {
    const profile = truth.profileOf(user);
    return profile ? [profile] : [];
  });
  const usual = TAGS.map((_, tag) => mean(profiles.map((profile) => profile[tag])));
  const aboveUsual = (profile: readonly number[] = []) =>
    ranked(profile.map((relevance, tag) => [tag, relevance - usual[tag]]))
      .filter(([, excess]) => excess > 0)
      .slice(0, 10)
      .map(([tag, excess]) => ({ tag: TAGS[Number(tag)], relevance: expect.closeTo(excess, 5) }));

  it('stand furthest above the mean of all profiles', async () => {
    for (const user of [1, 7, 50, USER.firstTwin]) {
      const expected = aboveUsual(truth.profileOf(user));
      expect(expected).not.toEqual([]);
      expect((await api.get(`/users/${user}`)).distinctiveTags).toEqual(expected);
    }
  });

  it('are none without a profile', async () => {
    expect((await api.get(`/users/${USER.withoutLikes}`)).distinctiveTags).toEqual([]);
  });

  it('follow new ratings, which leave the usual profile as it was trained', async () => {
    const model = await open(store);
    model.record({ userId: 'newcomer', movieId: 1, rating: 5, timestamp: 1 });
    expect(userPage(model, 'newcomer').distinctiveTags).toEqual(aboveUsual(vectors.get(1)));
  });

  it('are none where everyone likes the same', async () => {
    const likes = [1, 2, 3, 4, 5, 6, 7].flatMap((user) =>
      [1, 2, 3].map((movie) => [user, movie, 5]),
    );
    const alike = await train({ ...files, 'ratings.csv': ratingsCsv([...likes, [1, 4, 1]]) });
    const { topTags, distinctiveTags } = userPage(await open(alike), 1);
    expect(topTags).not.toEqual([]);
    expect(distinctiveTags).toEqual([]);
  });
});

describe('GET /users/{id}/similar', () => {
  it.each([10, 1000])('finds the %i nearest profiles, or those that exist', async (k) => {
    for (const user of [1, 50, USER.firstTwin]) {
      const { users } = await api.get(`/users/${user}/similar?k=${k}`);
      const others = only(truth.audienceOf(truth.profileOf(user)!), (other) => other !== user);
      expectBest(userScores(users), others, k);
    }
  });

  it('finds nobody for a user without a profile', async () => {
    expect(await api.get(`/users/${USER.withoutLikes}/similar`)).toEqual({ users: [] });
  });
});

describe('ids', async () => {
  const uuid = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b';
  const ids = [0, 7, 900000, 4294967297, '007', uuid, '9007199254740993', '__proto__', 'a/b é'];
  const { get, post } = await serve(
    await train({
      'ratings.csv': ratingsCsv(
        ids.toReversed().flatMap((id) => [
          [id, id, 1 + ids.indexOf(id) / 4],
          [id, 1, 5],
        ]),
      ),
      'movies.csv': 'movieId,title,genres\n1,Liked by All (2000),Drama\n',
    }),
  );

  it.each(ids)('keeps %j distinct, and returns it as given', async (id) => {
    const rating = 1 + ids.indexOf(id) / 4;
    const inPath = encodeURIComponent(id);
    expect(await get(`/movies/${inPath}`)).toMatchObject({ movieId: id, avgRating: rating });
    const user = await get(`/users/${inPath}`);
    expect(user).toMatchObject({ userId: id, ratings: 2 });
    expect(user.history).toContainEqual(expect.objectContaining({ movieId: id, rating }));
    const pairs = [{ userId: String(id), movieId: String(id) }];
    expect((await post('/predict', { pairs })).predictions).toMatchObject([
      { userId: id, movieId: id },
    ]);
  });

  it('breaks ties by numbers first, and then strings', async () => {
    const { users } = await post('/top-users', { movieId: 1 });
    expect(users).toMatchObject(ids.map((userId) => ({ userId })));
    const { items } = await post('/recommend', {});
    expect(items).toMatchObject([1, ...ids].map((movieId) => ({ movieId })));
  });
});
