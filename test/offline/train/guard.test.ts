import { expect, it } from 'vitest';
import { HeldBackError } from '../../../common/held-back-error.js';
import { drawSample, seededRandom } from '../../../common/random.js';
import { SOURCE_NAMES } from '../../../models/algorithms/best/settings.js';
import { range } from '../../../models/arrays.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { open, ratingsCsv, train } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

// Each user walks through the movies from some start, one a day.
const random = seededRandom(6);
const walks = indexes(150).map(() => Math.floor(80 * random()));
const upTo = (days: number) =>
  walks.flatMap((first, user) =>
    indexes(days).map((day) => [
      user,
      (first + day) % 80,
      3 + ((user + day) % 3),
      1e9 + 86_400 * day,
    ]),
  );
const dataOf = (rows: number[][]) => ({ 'ratings.csv': ratingsCsv(rows) });
const yesterday = dataOf(upTo(12));
const today = upTo(13);
const shuffled = drawSample(range(80), 80, random);

it.each<[string, number[][], object, RegExp]>([
  [
    'a cut-off export',
    today.slice(0, 1500),
    {},
    /events fell from 1,800 to 1,500 and its users fell from 150 to 116/,
  ],
  [
    'shuffled movie ids',
    today.map((row) => row.with(1, shuffled[row[1]])),
    {},
    /8\d% of the earlier events are gone/,
  ],
  [
    'other stars',
    today.map((row) => row.with(2, 6 - row[2])),
    {},
    /67% of the earlier events have other stars/,
  ],
  [
    'a ranker without sources',
    today,
    { withoutSources: [...SOURCE_NAMES] },
    /nDCG@10 on the latest events of 150 users fell/,
  ],
])('holds back %s, and says why until a model is published', async (_, rows, flags, why) => {
  const store = new ModelStore(await train(yesterday));
  const versions = await store.versions();
  const error = await train(dataOf(rows), { out: store.root, guard: true, ...flags }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(HeldBackError);
  expect([error.message, await store.whyHeldBack()]).toEqual(
    Array(2).fill(expect.stringMatching(why)),
  );
  expect([await store.versions(), await store.currentVersion()]).toEqual([versions, versions[0]]);
  await train(dataOf(rows), { out: store.root, algorithms: ['popular'], guard: false });
  expect(await store.whyHeldBack()).toBeUndefined();
});

it('passes an ordinary day, whose events the model has, though the ranker has not learnt from them', async () => {
  const { manifest, parts } = await open(
    await train(dataOf(today), { out: await train(yesterday), guard: true }),
  );
  expect(manifest.counts.ratings).toBe(today.length);
  expect(Math.min(manifest.quality.guardNdcg, manifest.quality.guardNdcgBefore)).toBeGreaterThan(
    0.8,
  );
  // Other movies on the last day change nothing that it has learnt.
  const other = today.map((row, at) => (at % 13 === 12 ? row.with(1, (row[1] + 30) % 80) : row));
  const again = await open(
    await train(dataOf(other), { out: await train(yesterday), guard: true }),
  );
  expect(again.parts.contents.ranker.tables).toEqual(parts.contents.ranker.tables);
  expect(again.manifest.quality.guardNdcg).toBeLessThan(0.1);
});

it('compares only the counts when it has too few new events to judge by', async () => {
  const store = await train(dataOf([...upTo(12), today[12]]), { out: await train(yesterday) });
  expect((await open(store)).manifest.quality).not.toHaveProperty('guardNdcg');
});

it('makes the command exit with 3', async () => {
  const out = await train(yesterday);
  const { code, stderr } = await usher([
    'train',
    '--guard',
    '--data',
    scratch(dataOf(today.slice(0, 900))),
    '--out',
    out,
  ]);
  expect([code, stderr]).toEqual([3, expect.stringContaining('train once with --no-guard')]);
  expect((await usher(['models', 'list', '--model', out])).stderr).toContain('events fell');
});
