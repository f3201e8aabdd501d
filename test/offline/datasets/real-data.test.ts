import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacks, realData } from '../../support/real-data.js';
import { scratch } from '../../support/scratch.js';
import { readBack } from './read-back.js';

describe.skipIf(
  lacks('ml-latest-small', 'ml-100k', 'ml-100k-folds', 'ml-10m', 'piped', 'tag-genome'),
)('real data', () => {
  it.each([
    ['ml-latest-small', 100_836, 610, 9742],
    ['ml-100k', 100_000, 943, 1682],
    ['ml-100k-folds/u1.base', 80_000, 943, 1650],
    ['piped/medium', 100_836, 610, 9742],
    ['ml-10m', 10_000_054, 69_878, 10_681],
  ])('%s is read whole, without a warning', async (name, ...counts) => {
    const { data, warnings } = await readBack(realData(name));
    expect([data.ratings.values.length, data.userIds.length, data.movieIds.length]).toEqual(counts);
    expect(data.ratings.times === null).toBe(name === 'ml-10m');
    expect(warnings).toEqual([]);
  });

  it('the tag genome is read beside ratings', async () => {
    const folder = scratch();
    for (const file of [
      'ml-latest-small/ratings.csv',
      'tag-genome/genome-scores.csv',
      'tag-genome/genome-tags.csv',
    ]) {
      symlinkSync(realData(file), join(folder, basename(file)));
    }
    const { genome } = (await readBack(folder)).data;
    expect([genome?.movies.length, genome?.tags.length]).toEqual([178, 1128]);
    expect(genome?.scores.filter((score) => score > 0)).toHaveLength(199_999);
  });
});
