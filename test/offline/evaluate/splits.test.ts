import { describe, expect, it } from 'vitest';
import { silentProgress } from '../../../common/progress.js';
import { packedRow } from '../../../models/arrays.js';
import type { SplitName } from '../../../models/fitting/splits.js';
import type { Rating } from '../../../models/ratings/ratings.js';
import { evaluate, fitOnSplit } from '../../../offline/evaluate/evaluate.js';
import { readSplit } from '../../../offline/evaluate/read-split.js';
import { fitSettings } from '../../../offline/train/settings.js';
import { files, movieIds, ratings } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { ratingsCsv } from '../../support/trained.js';

const HOUR = 3600;
const near = (value: number) => expect.closeTo(value, 10);

describe('on data small enough to work out by hand', () => {
  /** From rows of user, movie and, optionally, seconds. */
  const judged = (rows: number[][], split: SplitName, holdout: number, more: object) => {
    const full = rows.map(([user, movie, ...time]) => [
      user,
      movie,
      4,
      ...time.map((t) => 1e9 + t),
    ]);
    const source = { data: scratch({ 'ratings.csv': ratingsCsv(full) }), split, holdout };
    return evaluate({ source, algorithms: ['popular'], ...more });
  };

  describe('last', () => {
    // User 4's only event stays. By popularity the movies then run 1, 2, 5, 3, 4.
    const histories = [[2, 1, 3], [1, 2, 4], [1, 2], [5]];
    const timed = histories.flatMap((own, user) => own.map((movie, at) => [user + 1, movie, at]));
    const untimed = timed.map((row) => row.slice(0, 2));

    it.each([
      ['times', timed.toReversed(), false],
      ['the order of rows', untimed, true],
    ])("holds out each user's last event, by %s", async (_, rows, ordered) => {
      // Users 1 and 2 get movies 5 and 3: a hit in second place, and a miss. User 3 gets 2 and 5.
      const result = await judged(rows, 'last', 0.2, { k: 2, ordered });
      expect(result).toMatchObject({ trainRatings: 6, testRatings: 3, users: 3, lists: 3 });
      expect(result.algorithms).toEqual([
        {
          algorithm: 'popular',
          rmse: null,
          mae: null,
          ndcg: near((1 / Math.log2(3) + 0 + 1) / 3),
          precision: near(1 / 3),
          recall: near(2 / 3),
          coverage: 3 / 5,
          popularity: near((1 + 0 + (1 + 0) + (2 + 1)) / 6),
        },
      ]);
    });

    it('measures popularity by viewers where there are no stars', async () => {
      const data = scratch({ 'views.csv': ['user,item', ...untimed].join('\n') });
      const { algorithms } = await evaluate({
        source: { data, split: 'last', holdout: 0.2 },
        algorithms: ['popular'],
        k: 2,
        ordered: true,
      });
      expect(algorithms[0].popularity).toEqual(near(5 / 6));
    });

    it('needs an order', async () => {
      await expect(judged(untimed, 'last', 0.2, {})).rejects.toThrow('--ordered');
      await expect(judged(untimed, 'visits', 0.2, { ordered: true })).rejects.toThrow('timestamps');
    });
  });

  it('replays visits, and gives means per visit and per user', async () => {
    const rows = [
      ...[1, 2].flatMap((user) => [1, 2, 3, 4, 5].map((movie) => [user, movie, movie])),
      [3, 6, 1],
      [4, 6, 1],
      [4, 7, 2],
      // Held out from here on. Users 3 and 4 have too few events to be judged.
      [3, 8, 10 * HOUR],
      // One visit, as the silence is no more than an hour. The list is movie 6.
      [1, 6, 20 * HOUR],
      [1, 9, 21 * HOUR],
      [4, 8, 25 * HOUR],
      // The list is movie 8, which only the replayed events have put ahead of 7.
      [1, 8, 30 * HOUR],
      // The list is movie 6, a miss.
      [2, 7, 40 * HOUR],
    ];
    expect(await judged(rows, 'visits', 6 / 19, { k: 1 })).toMatchObject({
      trainRatings: 13,
      testRatings: 6,
      users: 2,
      lists: 3,
      algorithms: [
        {
          ndcg: near(2 / 3),
          precision: near(2 / 3),
          recall: near((1 / 2 + 1 + 0) / 3),
          coverage: 2 / 9,
          popularity: near((2 + 0 + 2) / 3),
          perUser: { ndcg: 1 / 2, precision: 1 / 2, recall: (3 / 4 + 0) / 2 },
        },
      ],
    });
  });

  it('lists only the new movies', async () => {
    // Each user lacks one of four movies. Whichever two are drawn, all get the lower: one user lacks
    // it, one has it alone, and two have both.
    const rows = indexes(16)
      .map((cell) => [cell >> 2, cell % 4])
      .filter(([user, movie]) => user !== movie);
    expect(await judged(rows, 'new-movies', 0.5, { k: 1 })).toMatchObject({
      trainRatings: 6,
      testRatings: 6,
      users: 4,
      algorithms: [
        { ndcg: 3 / 4, precision: 3 / 4, recall: 1 / 2, coverage: 1 / 2, popularity: 0 },
      ],
    });
  });
});

describe('changing the held-out events', () => {
  const settings = fitSettings.parse({ rank: 4, iterations: 2, threads: 1 });
  const fitted = async (split: SplitName, some: readonly Rating[]) => {
    const rows = some.map((one) => [one.userId, one.movieId, one.rating, one.timestamp]);
    const data = scratch({ ...files, 'ratings.csv': ratingsCsv(rows) });
    const sides = await readSplit({ data, split, holdout: 0.2 }, settings);
    const { parts, ...rest } = await fitOnSplit(sides, settings, silentProgress);
    return { test: sides.test, trained: { ...rest, parts: parts.contents } };
  };

  // Each change leaves the same events held out. Ratings and times change on every split.
  const otherMovie = ({ userId }: Rating, all: Rating[]) => ({
    movieId: movieIds.find((id) => !all.some((one) => one.userId === userId && one.movieId === id)),
  });
  const otherUser = ({ movieId }: Rating, all: Rating[]) => {
    const raters = new Set(all.filter((one) => one.movieId === movieId).map((one) => one.userId));
    return { userId: indexes(200).find((i) => !raters.has(i + 1))! + 1 };
  };

  it.each<[SplitName, (held: Rating, all: Rating[]) => Partial<Rating>]>([
    ['last', otherMovie],
    ['visits', otherMovie],
    ['new-movies', otherUser],
    ['per-user', () => ({})],
  ])('changes nothing that was trained on %s', async (split, change) => {
    const before = await fitted(split, ratings);
    const changed = [...ratings];
    ratings.forEach((one, at) => {
      const held = packedRow(before.test, Number(one.userId) - 1);
      if (!held.includes(movieIds.indexOf(Number(one.movieId)))) return;
      const later = { rating: 6 - one.rating, timestamp: one.timestamp + 1e7 };
      const peers = changed.filter((r) => r.userId === one.userId || r.movieId === one.movieId);
      changed[at] = { ...one, ...later, ...change(one, peers) };
    });
    const after = await fitted(split, changed);
    expect(after.test.values).toHaveLength(before.test.values.length);
    expect(after.test.values).not.toEqual(before.test.values);
    expect(before.trained.settings).toMatchObject({ blendWeights: 'learnt' });
    expect(Object.keys(before.trained.parts)).toEqual(expect.arrayContaining(['ranker', 'trend']));
    expect(after.trained).toEqual(before.trained);
  });
});
