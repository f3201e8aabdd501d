import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, it } from 'vitest';
import { readManifest, writeManifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { batch, type Client, clientOf, SOON, underLoad } from '../support/client.js';
import { indexes, sum } from '../support/numbers.js';
import { scratch } from '../support/scratch.js';
import { open, train } from '../support/trained.js';
import { usher, usherServe } from '../support/usher.js';

let store: ModelStore;
let movieId: string | number;
let modelBytes: number;
let slowClient: Promise<string>;

async function start(...flags: string[]) {
  const log = join(scratch(), 'ratings.db');
  // Each test has a new log, and the store would insist on the last one.
  await store.logRecords.setTie(null);
  const service = await usherServe(['--model', store.root, '--ratings-log', log, ...flags]);
  return { ...service, log };
}

async function socketTo(url: string) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  await once(socket, 'connect');
  return socket;
}

beforeAll(async () => {
  const data = join(scratch(), 'data');
  await usher(['generate', '--out', data, '--scale', '0.005', '--no-details']);
  store = new ModelStore(await train(data, { iterations: 2, withoutSources: ['ridge'] }));
  const older = await store.currentVersion();
  const copy = store.folderOf(older.replace('000001', '000000'));
  cpSync(store.folderOf(older), copy, { recursive: true });
  await writeManifest(copy, { ...(await readManifest(copy)), version: basename(copy) });
  const { ratings, tagVectors, manifest } = await open(store.root);
  movieId = ratings.movies.idAt(tagVectors.trained.movies[0]);
  modelBytes = sum(Object.values(manifest.files).map(({ bytes }) => bytes));

  // Begun here, so that its timeout runs beside the other tests.
  const socket = await socketTo((await start('--headers-seconds', '2')).url);
  socket.write('GET /healthz HTTP/1.1\r\n');
  slowClient = text(socket);
});

/** Reads of every kind, among them one that waits for a sweep, and writes that are read back. */
function mixedLoad(client: Client) {
  const written: string[] = [];
  const write = async () => {
    const user = `new-${written.length}`;
    await client.post('/ratings', batch([user, movieId, 5], [user, 'new', 3]));
    written.push(user);
    expect(await client.countOf('new')).toBe(written.length);
  };
  const load = underLoad([
    write,
    () => client.post('/recommend', { userId: 1 }),
    () => client.post('/recommend', { userId: 2, algorithm: 'content' }),
    () => client.post('/top-users', { movieId }),
    () => client.post('/reverse-nn', { movieId, nearest: 5 }),
    () => client.get('/users/3/similar'),
  ]);
  return { load, written };
}

it('fails no request through ten roll-overs, and frees the old models', async () => {
  const service = await start('--log-level', 'warn');
  const client = clientOf(service.url);
  const arrayBytes = () => client.metric('nodejs_external_memory_bytes');
  const before = await arrayBytes();
  const versions = await store.versions();
  const { load, written } = mixedLoad(client);
  for (const i of indexes(10)) {
    await store.switchTo(async () => versions[i % 2]);
    await expect.poll(client.version, SOON).toBe(versions[i % 2]);
  }
  expect(await load.stop()).toEqual([]);
  expect(written.length).toBeGreaterThan(10);
  await expect.poll(arrayBytes, SOON).toBeLessThan(before + modelBytes / 2);
  expect(await service.stop()).toMatchObject({ code: 0, stderr: '' });
});

it.each(['1', '2'])('answers what it accepted before SIGTERM, with %s workers', async (workers) => {
  const service = await start('--workers', workers);
  const { load, written } = mixedLoad(clientOf(service.url));
  const body = JSON.stringify(batch([1, 'late', 4]));
  const halfSent = await socketTo(service.url);
  halfSent.write(
    `POST /ratings HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  await expect.poll(() => load.answered, SOON).toBeGreaterThan(300);

  const ended = service.stop();
  // Not a request: one that connects just as the last worker closes would wait for the service's end.
  const probe = () =>
    socketTo(service.url).then(
      (socket) => void socket.destroy(),
      ({ code }) => code,
    );
  await expect.poll(probe, SOON).toBe('ECONNREFUSED');
  halfSent.write(body);
  expect(await text(halfSent)).toMatch(/^HTTP\/1.1 200/);
  const { code, stderr } = await ended;
  expect(code).toBe(0);
  // Each sender goes on until it cannot connect. None is cut off, and none gets an error status.
  expect((await load.stop()).map((error) => error.code)).toEqual(Array(6).fill('ECONNREFUSED'));
  const requests = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ route }) => route);
  expect(requests.filter(({ status }) => status !== 200)).toEqual([]);

  const again = await usherServe(['--model', store.root, '--ratings-log', service.log]);
  const { countOf } = clientOf(again.url);
  expect([await countOf('new'), await countOf('late')]).toEqual([written.length, 1]);
  await again.stop();
});

it('shows a write in every worker at once, and sums their metrics, which do not fall when one dies and is replaced', async () => {
  const service = await start('--workers', '2');
  // Each request has a connection of its own, which goes to the next worker.
  const client = clientOf(service.url, { keepAlive: false });
  for (const user of indexes(20)) {
    await client.post('/ratings', batch([user, 'new', 3]));
    expect([await client.countOf('new'), await client.countOf('new')]).toEqual([
      user + 1,
      user + 1,
    ]);
  }
  const loads = () => client.metric('usher_model_loads_total{result="success"}');
  const reads =
    'usher_http_request_duration_seconds_count{route="/movies/:id",method="GET",status="200"}';
  expect(await client.metric('usher_ratings_accepted_total')).toBe(20);
  expect([await client.metric(reads), await loads()]).toEqual([40, 2]);

  const children = readFileSync(`/proc/${service.pid}/task/${service.pid}/children`, 'utf8');
  process.kill(parseInt(children), 'SIGKILL');
  await service.printed('stderr', /a worker ended/);
  await client.post('/ratings', batch(['meanwhile', 'new', 3]));
  expect(await client.metric('usher_ratings_accepted_total')).toBe(21);
  expect(await client.metric(reads)).toBe(40);
  await expect.poll(loads, SOON).toBe(3);
  expect([await client.countOf('new'), await client.countOf('new')]).toEqual([21, 21]);
  expect((await service.stop()).code).toBe(0);
});

it('answers 408 to a client that never finishes its headers', async () => {
  expect(await slowClient).toMatch(/^HTTP\/1.1 408/);
});
