import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { DATASET_FILES } from '../../../offline/generate/output/dataset-files.js';
import { generateDataset } from '../../../offline/generate/generate-dataset.js';
import { type Progress, silentProgress } from '../../../common/progress.js';
import { scratch } from '../../support/scratch.js';

const scale = 0.0005;
const REAL_RATINGS = 'userId,movieId,rating,timestamp\n1,1,4.0,1000\n';

const failingAtGenome: Progress = {
  ...silentProgress,
  stage: (name, work) =>
    name.includes('genome')
      ? Promise.reject(new Error('disk full'))
      : silentProgress.stage(name, work),
};

function checksums(folder: string) {
  const checksum = (name: string) =>
    createHash('sha256')
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  return Object.fromEntries(readdirSync(folder).map((name) => [name, checksum(name)]));
}

async function generated(seed = 1, out = scratch()) {
  await generateDataset({ out, scale, seed });
  return out;
}

describe('reproducibility', () => {
  it('writes the same bytes for the same seed', async () => {
    const first = checksums(await generated(7));
    expect(Object.keys(first)).toEqual(expect.arrayContaining([...DATASET_FILES]));
    expect(checksums(await generated(7, join(scratch(), 'new', 'folder')))).toEqual(first);
  });

  it('replaces its own data for another seed, and keeps files added beside it', async () => {
    const out = await generated(1);
    writeFileSync(join(out, 'notes.txt'), 'mine');
    const before = checksums(out);
    const after = checksums(await generated(2, out));
    expect(after['ratings.csv']).not.toBe(before['ratings.csv']);
    expect(after['notes.txt']).toBe(before['notes.txt']);
  });
});

describe('refusal', () => {
  it.each(['ratings.csv', 'u.data', '.usher-generated'])(
    'spares a folder with a foreign %s',
    async (name) => {
      const out = scratch({ [name]: REAL_RATINGS });
      const before = checksums(out);
      await expect(generated(1, out)).rejects.toThrow(InputError);
      expect(checksums(out)).toEqual(before);
    },
  );

  it('spares real data that was copied over generated data', async () => {
    const out = await generated();
    writeFileSync(join(out, 'ratings.csv'), REAL_RATINGS);
    await expect(generated(1, out)).rejects.toThrow(/holds ratings\.csv/);
    expect(readFileSync(join(out, 'ratings.csv'), 'utf8')).toBe(REAL_RATINGS);
  });

  it('refuses a file as the folder', async () => {
    const out = join(scratch({ data: '' }), 'data');
    await expect(generated(1, out)).rejects.toThrow(/is not a folder/);
  });

  it.each([0, -1, NaN, 11])('refuses the scale %d', async (badScale) => {
    await expect(generateDataset({ out: scratch(), scale: badScale })).rejects.toThrow(InputError);
  });
});

describe('an interrupted run', () => {
  it('leaves a new folder empty', async () => {
    const out = scratch();
    await expect(generateDataset({ out, scale, progress: failingAtGenome })).rejects.toThrow(
      'disk full',
    );
    expect(readdirSync(out)).toEqual([]);
  });

  it('leaves the earlier data set as it was', async () => {
    const out = await generated();
    const before = checksums(out);
    await expect(
      generateDataset({ out, scale, seed: 2, progress: failingAtGenome }),
    ).rejects.toThrow('disk full');
    expect(checksums(out)).toEqual(before);
  });

  it('has its drafts cleared away by the next', async () => {
    const out = await generated(1, scratch({ '.usher-drafts-killed/ratings.csv.draft': 'userId' }));
    expect(readdirSync(out).sort()).toEqual(['.usher-generated', ...DATASET_FILES].sort());
  });
});
