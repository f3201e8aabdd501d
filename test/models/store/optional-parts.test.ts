import { cpSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ALGORITHMS } from '../../../models/algorithms/index.js';
import { checkFiles } from '../../../models/store/checked-files.js';
import { type Manifest, writeManifest } from '../../../models/store/manifest.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { writeParts } from '../../../models/store/part-files.js';
import { expectProblem, serve } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { scratch } from '../../support/scratch.js';
import { open, train, trainOnce } from '../../support/trained.js';

const original = await trainOnce(files, { tune: true, reports: true });
const { manifest } = await open(original);
const whole = await serve(original);

async function changed(change: (folder: string) => Partial<Manifest> | Promise<Partial<Manifest>>) {
  const root = scratch();
  cpSync(original, root, { recursive: true });
  const folder = new ModelStore(root).folderOf(manifest.version);
  await writeManifest(folder, { ...manifest, ...(await change(folder)) });
  return root;
}

const without = (part: string) =>
  changed(() => ({
    files: Object.fromEntries(
      Object.entries(manifest.files).filter(([name]) => !name.startsWith(`${part}.`)),
    ),
  }));

it.each(ALGORITHMS.filter(({ part }) => part))(
  'serves the rest without $name',
  async ({ name, part }) => {
    const api = await serve(await without(part!.name));
    const others = ALGORITHMS.map((one) => one.name).filter((other) => other !== name);
    expect((await api.get('/model')).algorithms).toMatchObject(others.map((name) => ({ name })));
    expectProblem(await api.http.post('/recommend').send({ algorithm: name }), 422, 'algorithm');
    expect((await api.post('/recommend', { userId: 1 })).algorithm).toBe(others[0]);
    for (const algorithm of others) {
      const { items } = await whole.post('/recommend', { userId: 1, algorithm });
      expect((await api.post('/recommend', { userId: 1, algorithm })).items).toMatchObject(
        items.map((item: object) => ({ ...item, predictedRating: expect.any(Number) })),
      );
    }
  },
);

it.each([
  ['catalogue', []],
  ['keywordBuckets', []],
  ['reports', []],
  ['tagVectors', ['/movies/1/similar?by=tags', '/top-users', '/users/1/similar']],
  ['profiles', ['/top-users', '/users/1/similar']],
  ['audience', ['/top-users', '/users/1/similar']],
  ['userIndex', ['/users/1/similar']],
  ['wordIndex', []],
  ['movieIndex', ['/movies/1/similar?by=tags']],
])('without %s, refuses only %j', async (part, refused: string[]) => {
  const { http } = await serve(await without(part));
  const bodies: Record<string, object> = {
    '/recommend': { userId: 1, explain: true },
    '/top-users': { movieId: 1 },
    '/search': { q: 'picture' },
    '/lookup': { queries: [['Drama']] },
  };
  const reads = [
    '/movies/1',
    '/movies/1/similar',
    '/movies/1/similar?by=tags',
    '/users/1',
    '/users/1/similar',
    '/reports',
  ];
  for (const path of [...Object.keys(bodies), ...reads]) {
    const { status } = await (bodies[path] ? http.post(path).send(bodies[path]) : http.get(path));
    const hasNoTaste = part === 'tagVectors' && path === '/users/1/similar';
    expect(status, path).toBe(refused.includes(path) && !hasNoTaste ? 422 : 200);
  }
});

it('refuses by=best without the ranker', async () => {
  const { http } = await serve(await without('ranker'));
  expectProblem(await http.get('/movies/1/similar?by=best'), 422, 'by');
});

it.each(['profiles', 'tagVectors'])('has no distinctive tags without %s', async (part) => {
  expect((await whole.get('/users/1')).distinctiveTags).not.toEqual([]);
  const api = await serve(await without(part));
  expect((await api.get('/users/1')).distinctiveTags).toEqual([]);
});

it('trains only the algorithms that are asked for', async () => {
  const { scorers, manifest } = await open(await train(files, { algorithms: ['baseline'] }));
  expect(scorers.loaded.filter(({ algorithm }) => algorithm.part)).toHaveLength(1);
  expect(Object.keys(manifest.timings).join()).not.toContain('ALS');
});

it('refuses a store without ratings, and a part that is newer than this release', async () => {
  await expect(open(await without('ratings'))).rejects.toThrow('it has no ratings');
  const newer = await changed(() => ({ parts: { ...manifest.parts, baseline: 9 } }));
  await expect(open(newer)).rejects.toThrow(/baseline has version 9.*Upgrade Usher/);
});

it.each([
  [new Float64Array(3), 'baseline.deviations has 3 entries, not 97'],
  [new Float32Array(97), 'baseline.deviations is not valid'],
])('names the field of a part that does not fit the rest', async (deviations, problem) => {
  const root = await changed(async (folder) => {
    const fresh = scratch();
    await writeParts(fresh, {
      baseline: { ...(await open(original)).parts.contents.baseline!, deviations },
    });
    cpSync(fresh, folder, { recursive: true });
    const kept = Object.entries(manifest.files).filter(([name]) => !name.startsWith('baseline.'));
    return { files: { ...Object.fromEntries(kept), ...(await checkFiles(fresh)) } };
  });
  await expect(open(root)).rejects.toThrow(problem);
});
