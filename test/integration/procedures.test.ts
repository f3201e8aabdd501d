import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Postgres, query, startPostgres } from '../../bench/support/postgres.js';
import { packagePath } from '../../common/package-path.js';
import { files } from '../support/cinema.js';
import { batch, clientOf, SOON, underLoad } from '../support/client.js';
import { firstRelease as release } from '../support/releases.js';
import { scratch } from '../support/scratch.js';
import { open, publishModel, train } from '../support/trained.js';
import { usher, usherServe } from '../support/usher.js';
import { run } from './components/run.js';

const sections = readFileSync(packagePath('docs/procedures.md'), 'utf8').split(/^## /m);
const stepsOf = (title: string) =>
  Array.from(
    sections.find((text) => text.startsWith(title))!.matchAll(/^```sh\n([^]*?)^```/gm),
    ([, code]) => code,
  );
const bin = scratch();
symlinkSync(packagePath('dist/cli/main.js'), join(bin, 'usher'));

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.remove());

async function releasedPostgresLog() {
  const url = await postgres.newDatabase();
  await query(url, release.read('ratings.sql'));
  return url;
}

describe.each([
  ['SQLite', async () => release.copy('ratings.sqlite')],
  ['PostgreSQL', releasedPostgresLog],
])('with the store, the converted data and the %s log of the first release', (_, logOf) => {
  it('backs up, upgrades, restores and erases by the manual', async () => {
    const [STORE, LOG, DATA] = [release.untiedStore(), await logOf(), release.copy('converted')];
    const quick = { USHER_TRAIN_NO_TUNE: '1', USHER_TRAIN_NO_REPORTS: '1', USHER_TRAIN_RANK: '4' };
    const env = {
      ...quick,
      STORE,
      LOG,
      DATA,
      BACKUP: scratch(),
      USHER_API_KEY: 'key',
      PATH: [bin, process.env.PATH].join(delimiter),
    };
    const follow = (title: string, more = {}) =>
      run(['sh', '-ec', stepsOf(title).join('')], { env: { ...env, ...more }, cwd: scratch() });
    const headers = { Authorization: 'Bearer key' };
    const serve = async () => {
      const service = await usherServe(['--model', STORE, '--ratings-log', LOG], {
        USHER_API_KEY: 'key',
      });
      return { ...service, ...clientOf(service.url, { headers }) };
    };
    const exported = async () => (await usher(['log', 'export', '--ratings-log', LOG])).stdout;
    // It settles the time of an event that the release stored with one in the future.
    await usher(['log', 'compact', '--ratings-log', LOG]);
    const entries = await exported();
    const { ratings } = await open(STORE);
    const users = [
      ...new Set([
        ...ratings.users.ids(),
        ...entries
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line).userId),
      ]),
    ];
    let service = await serve();
    const everyone = () =>
      Promise.all(
        users.map(async (id) => (await service.get(`/users/${encodeURIComponent(id)}`)).ratings),
      );
    const before = await everyone();
    expect(Math.min(...before)).toBeGreaterThan(0);

    await follow('Back up');
    const old = await service.version();
    await follow('Upgrade');
    await expect.poll(service.version, SOON).not.toBe(old);
    expect([await everyone(), await exported()]).toEqual([before, entries]);

    await service.post('/ratings', batch(['after the backup', 1, 4]));
    await fetch(`${service.url}/users/erased-since`, { method: 'DELETE', headers });
    await service.stop();
    await follow('Restore');
    service = await serve();
    expect(await everyone()).toEqual(before);
    expect((await exported()).split('\n').slice(0, -1)).toEqual([
      ...entries.trim().split('\n'),
      expect.stringContaining('"erased"'),
    ]);

    const PERSON = 'to-be-erased';
    await service.post('/ratings', batch([PERSON, 1, 4]));
    await run(['usher', 'train', '--data', DATA, '--out', STORE, '--ratings-log', LOG], { env });
    const holders = () =>
      readdirSync(STORE, { recursive: true, encoding: 'utf8' }).filter(
        (path) => path.endsWith('.msgpack') && readFileSync(join(STORE, path)).includes(PERSON),
      );
    expect(holders()).not.toEqual([]);
    await follow('Erase', { PERSON, URL: service.url });
    expect([holders(), await service.status(`/users/${PERSON}`)]).toEqual([[], 404]);
    expect(await exported()).not.toContain(PERSON);
    await service.stop();
  });
});

it('copies a store by the manual, over one that is being served', async () => {
  const [FROM, STORE] = [await train(files), join(scratch(), 'copy')];
  const copy = () =>
    run(['sh', '-ec', stepsOf('Copy').join('')], { env: { ...process.env, FROM, STORE } });
  await copy();
  const client = clientOf((await usherServe(['--model', STORE, '--log-level=warn'])).url);
  const load = underLoad([() => client.post('/recommend', { userId: 1 })]);
  await publishModel(files, FROM);
  for (let round = 0; round < 5; round++) await copy();
  await expect.poll(client.version, SOON).toMatch(/^000002/);
  expect(await load.stop()).toEqual([]);
});

it('replaces a key by the manual, with a time in which both work', async () => {
  const show = 'echo "$USHER_API_KEY"\n';
  const [both, last] = (
    await run(['sh', '-ec', stepsOf('Replace').join(show) + show], {
      env: { ...process.env, USHER_API_KEY: 'old' },
    })
  )
    .trim()
    .split('\n');
  for (const [USHER_API_KEY, expected] of [
    [both, [200, 200, 403]],
    [last, [401, 200, 403]],
  ] as const) {
    const { url, stop } = await usherServe(
      ['--model', release.copy('store'), '--ratings-log', release.copy('ratings.sqlite')],
      { USHER_API_KEY, USHER_READ_KEY: 'look' },
    );
    const write = async (key: string) =>
      (await clientOf(url).send('/ratings', batch([1, 1, 4]), { Authorization: `Bearer ${key}` }))
        .status;
    expect(await Promise.all(['old', last, 'look'].map(write))).toEqual(expected);
    await stop();
  }
});
