import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ModelStore } from '../../../models/store/model-store.js';
import { files } from '../../support/cinema.js';
import { batch, clientOf, SOON } from '../../support/client.js';
import { scratch } from '../../support/scratch.js';
import { publishModel, ratingsCsv, train } from '../../support/trained.js';
import { startUsher, usher, usherServe } from '../../support/usher.js';

const FAILED_LOADS = 'usher_model_loads_total{result="failure"}';

const damage = (store: string, version: string) =>
  truncateSync(join(new ModelStore(store).folderOf(version), 'ratings.values.f32'), 4);

async function storeOf(count: number) {
  const out = scratch();
  for (let i = 0; i < count; i++) await publishModel(files, out);
  return { store: out, versions: await new ModelStore(out).versions() };
}

describe.each(['1', '2'])('usher serve --workers %s', (workers) => {
  it('exits with 2 for a missing or damaged model, or a file that is no log', async () => {
    const { store, versions } = await storeOf(1);
    const expectRefusal = async (cause: string, ...flags: string[]) => {
      const args = ['serve', '--port', '0', '--workers', workers, ...flags];
      // Workers are copies of the process that starts them.
      const { code, stderr } = await (workers === '1' ? usher(args) : startUsher(args).ended);
      expect([code, stderr]).toEqual([2, expect.stringMatching(`^error: .*${cause}.*\n$`)]);
    };
    await expectRefusal('holds no model', '--model', scratch());
    await expectRefusal('not a database', '--model', store, '--ratings-log', `${store}/current`);
    damage(store, versions[0]);
    await expectRefusal('damaged', '--model', store);
  });

  it('waits for a model, and drains before it stops', async () => {
    const out = join(scratch(), 'not yet');
    const flags = ['--wait-for-model', '--drain-seconds', '2', '--workers', workers];
    const service = await usherServe(['--model', out, ...flags]);
    const { status, metric } = clientOf(service.url, { keepAlive: false });
    const statuses = () => Promise.all(['/healthz', '/readyz', '/movies/1'].map((p) => status(p)));
    expect(await statuses()).toEqual([200, 503, 503]);
    await publishModel(files, out);
    await service.printed('stdout', /is ready/);
    expect(await statuses()).toEqual([200, 200, 200]);
    expect(await metric(FAILED_LOADS)).toBe(0);

    const ended = service.stop();
    await expect.poll(statuses, SOON).toEqual([200, 503, 200]);
    expect((await ended).code).toBe(0);
  });
});

it('prints a curl line that works for an awkward id, and never the key', async () => {
  const user = "O'Brien $HOME `id`";
  const rows = [
    [user, 1, 5],
    ['other', 1, 4],
    ['other', 2, 3],
  ];
  const variables = { USHER_API_KEY: 'made-up-key' };
  const store = await train({ 'ratings.csv': ratingsCsv(rows) });
  const service = await usherServe(['--model', store], variables);
  const [line] = await service.printed('stdout', /curl .*\n/);
  const env = { PATH: process.env.PATH, ...variables };
  const answer = JSON.parse(execFileSync('sh', ['-c', line], { env, stdio: 'pipe' }).toString());
  expect(answer).toMatchObject({
    algorithm: 'best',
    items: [expect.objectContaining({ movieId: 2 })],
  });
  expect(JSON.stringify(await service.stop())).not.toContain(variables.USHER_API_KEY);
});

it('does not quote a password after a mistyped flag', async () => {
  const { code, stderr } = await usher(['serve', '--model', '.', '--logs=postgres://u:secret@h/d']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('--logs')]);
  expect(stderr).not.toContain('secret');
});

it('follows a rollback with every rating, and refuses a damaged version', async () => {
  const { store, versions } = await storeOf(2);
  const log = join(scratch(), 'ratings.db');
  const service = await usherServe(['--model', store, '--ratings-log', log]);
  const client = clientOf(service.url);
  await client.post('/ratings', batch([1, 'new', 4], [2, 'new', 2]));
  const data = ['--data', scratch(files), '--algorithms=popular', '--no-reports'];
  await usher(['train', ...data, '--out', store, '--ratings-log', log]);
  await expect.poll(client.version, SOON).toMatch(/^000003/);
  await client.post('/ratings', batch([2, 'new', 5]));

  expect((await usher(['models', 'rollback', '--model', store])).stdout).toContain(versions[1]);
  await expect.poll(client.version, SOON).toBe(versions[1]);
  expect(await client.get('/movies/new')).toMatchObject({ ratings: 2, avgRating: 4.5 });
  expect((await usher(['models', 'list', '--model', store])).stdout).toMatch(
    /^ {2}000001.*\n\* 000002.*\n {2}000003.*log position 2.*\n$/,
  );

  damage(store, versions[0]);
  const refused = await usher(['models', 'rollback', '--model', store]);
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('damaged')]);
  expect(await new ModelStore(store).currentVersion()).toBe(versions[1]);
  await new ModelStore(store).switchTo(async () => versions[0]);
  await expect.poll(() => client.metric(FAILED_LOADS), SOON).toBe(1);
  expect(await client.version()).toBe(versions[1]);
});

it('refuses a rollback with nowhere to go, and takes a version by name', async () => {
  const { store, versions } = await storeOf(1);
  const rollback = (...flags: string[]) => usher(['models', 'rollback', '--model', ...flags]);
  for (const flags of [[store], [store, '--to', '../current'], [join(store, 'none')]]) {
    expect((await rollback(...flags)).code).toBe(2);
  }
  expect((await rollback(store, '--to', versions[0])).code).toBe(0);
});
