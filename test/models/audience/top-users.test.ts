import { expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import type { Model } from '../../../models/model.js';
import { reverseMatches, topUsers, topUsersBatch } from '../../../models/queries/audience.js';
import { recommend, recommendBatch } from '../../../models/queries/recommend.js';
import { asTags, files, TAGS, vectors } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { open, train } from '../../support/trained.js';

const store = await train(files);
const movieIds = [...vectors.keys()];

/** Ratings by old and new users, many of whom come to have one and the same profile. */
async function modelAfter(ratings: number) {
  const [model, random] = [await open(store), seededRandom(ratings)];
  for (let done = 0; done < ratings; done++) {
    const user = Math.floor(400 * random());
    const movieId = movieIds[Math.floor((user > 200 ? 3 : movieIds.length) * random())];
    model.record({
      userId: user > 200 ? `new ${user}` : user,
      movieId,
      rating: random() < 0.7 ? 5 : 2,
      timestamp: 2e9,
    });
  }
  return model;
}

function questions(count: number) {
  const random = seededRandom(3);
  const anyOf = <T>(values: T[]) => values[Math.floor(random() * values.length)];
  return indexes(count).map((at) => ({
    ...(at % 2 ? { movieId: anyOf(movieIds) } : { tags: asTags(TAGS.map(() => random() - 0.3)) }),
    k: anyOf([1, 10, 60, 150]),
    minLikes: anyOf([1, 1, 1, 6]),
    excludeRated: random() < 0.3,
  }));
}

/** From the plain pass over all users, which a long page takes. */
async function plainTopUsers(
  model: Model,
  { k, minLikes, excludeRated, ...target }: ReturnType<typeof questions>[number],
) {
  const { users } = await reverseMatches(model, { ...target, offset: 0, limit: 10_000 });
  const { ratings, tagVectors } = model;
  const passes = ({ userId }: { userId: string | number }) => {
    const user = ratings.users.indexOf(userId)!;
    const isOut =
      excludeRated &&
      'movieId' in target &&
      ratings.entryOf(user, model.requireMovie(target.movieId));
    return !isOut && tagVectors.likedRows(ratings.historyOf(user)).length >= minLikes;
  };
  return {
    users: [...users]
      .filter(passes)
      .slice(0, k)
      .map((one, at) => ({ ...one, rank: at + 1 })),
  };
}

it.each([0, 10, 700])(
  'gives what a plain pass gives after %i ratings, alone and in a batch',
  async (ratings) => {
    const [model, requests] = [await modelAfter(ratings), questions(120)];
    const expected = await Promise.all(requests.map((query) => plainTopUsers(model, query)));
    for (const turn of ['before the tables are refreshed', 'after']) {
      expect(
        await Promise.all(requests.map((query) => topUsers(model, query, (work) => work()))),
        turn,
      ).toEqual(expected);
      expect((await topUsersBatch(model, { requests })).results, turn).toEqual(expected);
      await model.audience!.catchUp();
    }
  },
);

it.each([0, 700])(
  'gives the first pages of /reverse-nn as a long one has them, after %i ratings',
  async (ratings) => {
    const model = await modelAfter(ratings);
    for (const { movieId, tags } of questions(10) as {
      movieId?: number;
      tags?: Record<string, number>;
    }[]) {
      const page = async (offset: number, limit: number) => {
        const { total, users } = await reverseMatches(model, { movieId, tags, offset, limit });
        return { total, users: [...users] };
      };
      const { total, users } = await page(0, 10_000);
      for (const [offset, limit] of [
        [0, 0],
        [0, 100],
        [90, 40],
      ])
        expect(await page(offset, limit)).toEqual({
          total,
          users: users.slice(offset, offset + limit),
        });
    }
  },
);

it('gives one consistent answer while its tables are refreshed', async () => {
  const model = await modelAfter(0);
  const tags = asTags([...vectors.get(1)!].map((value, tag) => value + (tag % 2) / 50));
  const ask = async () => [
    ...(await reverseMatches(model, { tags, nearest: 20, offset: 0, limit: 10_000 })).users,
  ];
  const before = await ask();
  // The scan is held back until a refresh has changed the tables under it.
  const audience = model.audience!;
  const scan = audience.scan.bind(audience);
  audience.scan = async (...given) => {
    for (const userId of indexes(150))
      model.record({ userId, movieId: movieIds[userId % 40], rating: 5, timestamp: 2e9 });
    await audience.catchUp();
    return scan(...given);
  };
  expect(before.length).toBeGreaterThan(5);
  expect(await ask()).toEqual(before);
});

it('makes a batch of lists by tags as it makes each alone', async () => {
  const model = await modelAfter(0);
  const requests = indexes(45).map((at) => ({
    ...{ userId: at + 1, n: 5, offset: 0, explain: false, minJaccard: 0 },
    algorithm: at === 36 ? ('popular' as const) : ('content' as const),
  }));
  const alone = [];
  for (const query of requests) alone.push((await recommend(model, query)).items);
  expect((await recommendBatch(model, { requests })).results.map(({ items }) => items)).toEqual(
    alone,
  );
});
