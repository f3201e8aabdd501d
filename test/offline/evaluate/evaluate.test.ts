import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { evaluate, type Evaluation } from '../../../offline/evaluate/evaluate.js';
import { files } from '../../support/cinema.js';
import { mean } from '../../support/numbers.js';
import { lacks, realData } from '../../support/real-data.js';
import { scratch } from '../../support/scratch.js';

const resultOf = ({ algorithms }: Evaluation, name: string) =>
  algorithms.find(({ algorithm }) => algorithm === name)!;

describe('on files small enough to work out by hand', () => {
  // By popularity the movies run 1, 2, 3, 4, 5. User 3 is never tested, and user 4 never trained.
  const folder = scratch({
    'train.csv': 'userId,movieId,rating\n1,1,4\n2,1,2\n2,2,2\n3,1,3\n3,2,3\n3,3,3\n',
    'test.csv': 'userId,movieId,rating\n1,3,5\n1,4,4\n1,5,2\n2,3,2\n4,1,3\n',
  });
  let result: Evaluation;

  beforeAll(async () => {
    const source = { train: join(folder, 'train.csv'), test: join(folder, 'test.csv') };
    result = await evaluate({ source, k: 2, rank: 2 });
  });

  it('counts the skipped users', () => {
    expect(result).toMatchObject({
      trainRatings: 6,
      testRatings: 5,
      users: 2,
      skippedUsers: { noTrainRatings: 1, noTestRatings: 1 },
    });
  });

  it('judges the lists', () => {
    // User 1 gets movies 2 and 3, a hit in second place. User 2 gets 3 and 4, a hit in first.
    const second = 1 / Math.log2(3);
    expect(resultOf(result, 'popular')).toMatchObject({
      rmse: null,
      ndcg: expect.closeTo(mean([second / (1 + second), 1]), 10),
      precision: 0.5,
      recall: expect.closeTo(mean([1 / 3, 1]), 10),
      coverage: 3 / 5,
      popularity: (2 + 1 + 1 + 0) / 4,
    });
  });

  it('measures errors over every held-out rating', () => {
    // No rating deviates, so the baseline is the user's mean, or 17/6 for user 4.
    const errors = [1, 0, 2, 0, 1 / 6];
    expect(resultOf(result, 'baseline')).toMatchObject({
      mae: expect.closeTo(mean(errors), 10),
      rmse: expect.closeTo(Math.sqrt(mean(errors.map((error) => error ** 2))), 10),
    });
  });

  it('gives finite figures for each algorithm that the data allows', () => {
    const { algorithms } = result;
    expect(algorithms.map(({ algorithm }) => algorithm)).toEqual([
      'best',
      'als',
      'baseline',
      'popular',
      'trending',
    ]);
    expect(algorithms.flatMap(Object.values)).not.toContainEqual(NaN);
  });

  it('refuses a split that leaves nothing to test on', async () => {
    const source = { data: join(folder, 'train.csv'), split: 'random', holdout: 0.01 } as const;
    await expect(evaluate({ source })).rejects.toThrow(InputError);
  });
});

it('sees personal lists and predictions win where people have tastes', async () => {
  const source = { data: scratch(files), split: 'per-user', holdout: 0.25 } as const;
  const result = await evaluate({ source, rank: 8 });
  for (const name of ['best', 'content']) {
    expect(resultOf(result, name).ndcg).toBeGreaterThan(2 * resultOf(result, 'popular').ndcg);
  }
  expect(resultOf(result, 'als').rmse).toBeLessThan(resultOf(result, 'baseline').rmse!);
});

describe.skipIf(lacks('ml-100k'))('on ml-100k', () => {
  it('stays within its band of accuracy', async () => {
    const source = { data: realData('ml-100k'), split: 'per-user', holdout: 0.25 } as const;
    const result = await evaluate({ source, tune: false, algorithms: ['best', 'als', 'popular'] });
    // A figure that is too good means that test ratings have leaked into training.
    const expectWithin = (value: number | null, least: number, most: number) => {
      expect(value).toBeGreaterThan(least);
      expect(value).toBeLessThan(most);
    };
    expectWithin(resultOf(result, 'best').ndcg, 0.465, 0.52);
    expectWithin(resultOf(result, 'popular').ndcg, 0.23, 0.27);
    expectWithin(resultOf(result, 'als').rmse, 0.89, 0.93);
  });
});
