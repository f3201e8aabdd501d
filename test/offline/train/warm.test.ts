import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scoreModel } from '../../../bench/support/score-model.js';
import { silentProgress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { files } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { open, ratingsCsv, train } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

// Four tastes. Each user has about a third of their own taste's movies, and a few others.
const random = seededRandom(4);
const all = indexes(400).flatMap((user) =>
  indexes(120).flatMap((movie) => {
    const isOwn = user % 4 === movie % 4;
    return random() < (isOwn ? 0.5 : 0.05)
      ? [[user, 2 * movie + 2, (isOwn ? 4 : 1) + Math.round(random())]]
      : [];
  }),
);
const [heldOut, known] = [all.filter((_, at) => at % 5 === 0), all.filter((_, at) => at % 5 > 0)];
const dataOf = (rows: number[][]) => ({ 'ratings.csv': ratingsCsv(rows) });
/** With a new first movie, so that every other one has another index than before. */
const grown = dataOf([...known, [0, 1, 4]]);
const defaults = { iterations: undefined, tune: true };

async function watched(data: Parameters<typeof train>[0], options: object) {
  const [stages, warnings]: string[][] = [[], []];
  const progress = {
    stage: <T>(name: string, work: () => T) => (
      stages.push(name),
      silentProgress.stage(name, work)
    ),
    warn: (text: string) => warnings.push(text),
  };
  const store = await train(data, { ...options, progress });
  return { stages, warnings: warnings.join('\n'), store, model: await open(store) };
}

let out: string;
let first: Awaited<ReturnType<typeof watched>>;

beforeAll(async () => {
  first = await watched(dataOf(known.filter((_, at) => at % 100 > 0)), { ...defaults, warm: true });
  out = first.store;
});

it('starts afresh on an empty store', () => {
  expect(first.warnings).toContain('holds no model yet');
  expect(first.stages).toEqual(expect.arrayContaining(['tuning ALS on ratings', 'blend']));
});

it('goes on from the current model, without tuning or a new blend, and is as accurate', async () => {
  const { stages, model } = await watched(grown, { ...defaults, out, warm: true });
  expect(stages.filter((name) => /tuning|blend|candidates/.test(name))).toEqual([]);
  expect(model.manifest.settings).toMatchObject({
    ...first.model.manifest.settings,
    warmFrom: first.model.manifest.version,
    alpha: expect.any(Number),
    rankerPenalty: expect.any(Number),
    easePenalty: expect.any(Number),
  });
  const test = scratch(dataOf(heldOut));
  const [warm, cold] = [
    await scoreModel(out, test),
    await scoreModel(await train(grown, defaults), test),
  ];
  expect(warm.rmse).toBeLessThan(1.02 * cold.rmse);
  expect(warm.ndcg).toBeGreaterThan(0.95 * cold.ndcg);
});

it('learns the blend again once the data has grown by a tenth', async () => {
  const { stages } = await watched(dataOf([...known, ...heldOut.filter((_, at) => at % 2)]), {
    ...defaults,
    out,
    warm: true,
  });
  expect(stages.filter((name) => /^(tuning|blend)/.test(name))).toEqual(['blend']);
});

it('tunes again once many small steps have added up to a quarter', async () => {
  const more = indexes(30).flatMap((user) => indexes(20).map((at) => [400 + user, 8 * at + 2, 4]));
  const { stages, model } = await watched(dataOf([...all, ...more]), {
    ...defaults,
    out,
    warm: true,
  });
  expect(model.manifest.settings).toHaveProperty('warmFrom');
  expect(stages).toContain('tuning ALS on ratings');
});

it('starts afresh on other data, and from a damaged model', async () => {
  const other = await watched(files, { out, warm: true, guard: false, algorithms: ['als'] });
  expect(other.warnings).toContain('differs too much');
  expect(other.model.manifest.settings).not.toHaveProperty('warmFrom');
  const file = join(
    new ModelStore(out).folderOf(other.model.manifest.version),
    'ratingFactors.msgpack',
  );
  writeFileSync(file, readFileSync(file).reverse());
  expect((await watched(files, { out, warm: true, algorithms: ['als'] })).warnings).toMatch(
    /damaged.*afresh/,
  );
});

it('takes over the settings that are not given', async () => {
  const store = await train(files, {
    rank: 5,
    likeAbove: 3,
    algorithms: ['als', 'popular'],
    seed: 7,
  });
  const result = await usher([
    'train',
    '--warm',
    '--data',
    scratch(files),
    '--out',
    store,
    '--seed',
    '1',
  ]);
  expect(result.code, result.stderr).toBe(0);
  expect(result.stderr).toMatch(/takes over .*rank 5/);
  const { manifest, scorers } = await open(store);
  expect(manifest).toMatchObject({
    settings: { rank: 5, seed: 1, tune: false },
    scale: { likeAbove: 3 },
  });
  expect(manifest.settings).toHaveProperty('warmFrom');
  expect(() => scorers.get('best')).toThrow(/trained without/);
});
