import { join } from 'node:path';
import { expect, it } from 'vitest';
import { files, ratings } from '../support/cinema.js';
import { scratch } from '../support/scratch.js';
import { usher } from '../support/usher.js';

it('prints only JSON on stdout, for the split asked for', async () => {
  const flags = '--split time --holdout 0.1 --rank 4 --no-tune --format json'.split(' ');
  const { code, stdout } = await usher(['evaluate', '--data', scratch(files), ...flags]);
  expect(code).toBe(0);
  const { testRatings, algorithms } = JSON.parse(stdout);
  expect(testRatings / ratings.length).toBeCloseTo(0.1, 2);
  expect(algorithms).toMatchObject(
    ['best', 'als', 'baseline', 'content', 'popular', 'trending'].map((algorithm) => ({
      algorithm,
    })),
  );
});

it('prints a table for given files', async () => {
  const folder = scratch({
    'a.csv': 'userId,movieId,rating\n1,1,4\n2,2,2\n',
    'b.csv': 'userId,movieId,rating\n1,2,3\n',
  });
  const given = ['--train', join(folder, 'a.csv'), '--test', join(folder, 'b.csv')];
  const { stdout } = await usher(['evaluate', ...given, '--k', '1']);
  expect(stdout).toMatch(
    /^algorithm +RMSE +MAE +nDCG@1 +precision@1 +recall@1 +coverage +popularity$/m,
  );
  expect(stdout).toMatch(/^baseline( +1\.0000){5} +0\.5000 +1$/m);
  expect(stdout).toContain('1 with no test rating');
});
