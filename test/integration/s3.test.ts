import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CreateMultipartUploadCommand,
  ListObjectsV2Command,
  ListPartsCommand,
  PutObjectCommand,
} from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { type S3Server, startS3 } from '../../bench/support/s3-server.js';
import { openModel, train as trainWithLog } from '../../library/index.js';
import type { ModelSummary } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { openBlobs } from '../../models/store/open-blobs.js';
import { files } from '../support/cinema.js';
import { clientOf, SOON, underLoad } from '../support/client.js';
import { indexes } from '../support/numbers.js';
import { latestRelease } from '../support/releases.js';
import { scratch } from '../support/scratch.js';
import { open, train } from '../support/trained.js';
import { startUsher, usher, usherServe } from '../support/usher.js';

let s3: S3Server;
let summary: ModelSummary;
let [uri, prefix, stores] = ['', '', 0];

beforeAll(async () => {
  s3 = await startS3();
  for (const [name, value] of Object.entries({ ...s3.variables, USHER_CACHE: scratch() }))
    vi.stubEnv(name, value);
  const { data, tagVectors, scale, settings, counts, timings, quality } = (
    await open(await train(files))
  ).manifest;
  summary = { data, tagVectors, scale, settings, counts, timings, quality };
});
beforeEach(() => {
  s3.faultFor = () => undefined;
  prefix = `a store/${++stores}`;
  uri = `s3://${s3.bucket}/${prefix}/`;
});
afterAll(() => s3[Symbol.asyncDispose]());

const keys = async () =>
  (
    await s3.client.send(new ListObjectsV2Command({ Bucket: s3.bucket, Prefix: `${prefix}/` }))
  ).Contents!.map(({ Key }) => Key!);
const put = (key: string, Body: string | Buffer) =>
  s3.client.send(new PutObjectCommand({ Bucket: s3.bucket, Key: `${prefix}/${key}`, Body }));
/** A version of one file. */
const publish = (content: string | Buffer, keep = 5) =>
  new ModelStore(uri).publish(
    async (folder) => (writeFileSync(join(folder, 'file'), content), summary),
    keep,
  );

it("serves today's ranker from a release's store, fits it once, and writes nothing to it", async () => {
  const { store } = latestRelease;
  for (const name of readdirSync(store, { recursive: true, encoding: 'utf8' }))
    if (statSync(join(store, name)).isFile()) await put(name, readFileSync(join(store, name)));
  const before = await keys();
  const service = await usherServe(['--model', uri, '--workers=2', '--no-ratings-log'], {
    USHER_CACHE: scratch(),
  });
  expect((await clientOf(service.url).post('/recommend', { userId: 1 })).algorithm).toBe('best');
  expect((await service.stop()).stderr.match(/from an earlier release/g)).toHaveLength(1);
  expect(await keys()).toEqual(before);
});

it('trains to it, serves from it, rolls over and back, prunes, and outlives an outage', async () => {
  const variables = { USHER_CACHE: scratch() };
  const training = await usher(
    ['train', '--data', scratch(files), '--out', uri, '--no-tune', '--no-reports', '--rank=4'],
    variables,
  );
  expect(training.code, training.stderr).toBe(0);
  let downloads = 0;
  s3.faultFor = ({ url }) => void (downloads += Number(url!.includes('ratings.msgpack')));
  const service = await usherServe(['--model', uri, '--workers=2', '--log-level=warn'], variables);
  expect(downloads).toBe(1);
  const client = clientOf(service.url, { keepAlive: false });
  const expectServed = (number: string) =>
    expect
      .poll(async () => [await client.version(), await client.version()].map(parseFloat), SOON)
      .toEqual([+number, +number]);
  const load = underLoad([
    async () => (
      await client.post('/recommend', { userId: 1 }),
      new Promise((done) => setTimeout(done, 20))
    ),
  ]);

  s3.faultFor = () => 'cut';
  await expect.poll(() => client.metric('usher_model_store_unreachable'), SOON).toBe(1);
  await expect(train(files, { out: uri })).rejects.toThrow('is unavailable');
  s3.faultFor = () => undefined;
  for (const number of ['2', '3']) {
    await train(files, { out: uri, keep: 2, warm: true, guard: true, rank: 4 });
    await expectServed(number);
  }
  expect((await keys()).filter((key) => key.includes('/000001-'))).toEqual([]);
  expect((await usher(['models', 'rollback', '--model', uri], variables)).code).toBe(0);
  await expectServed('2');
  expect((await usher(['models', 'list', '--model', uri])).stdout).toMatch(
    /^\* 000002-.* ratings.*\n {2}000003-/,
  );
  expect(await load.stop()).toEqual([]);
  expect(await client.metric('usher_model_store_unreachable')).toBe(0);
  expect(
    readdirSync(variables.USHER_CACHE, { recursive: true }).filter((path) =>
      /Z$/.test(String(path)),
    ),
  ).toHaveLength(2);
  const { code, stderr } = await service.stop();
  expect(code).toBe(0);
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toContain('the model store is back');
});

it('fetches a damaged copy again, and names a damaged object', async () => {
  await train(files, { out: uri });
  const store = new ModelStore(uri);
  const { version } = (await open(uri)).manifest;
  const spoilCopy = () =>
    store.withVersion(version, async (folder) =>
      writeFileSync(join(folder, 'ratings.msgpack'), 'x'),
    );
  await spoilCopy();
  await open(uri);
  await put(`versions/${version}/ratings.msgpack`, 'y');
  await spoilCopy();
  await expect(open(uri)).rejects.toThrow(
    `${uri}versions/${version}/ratings.msgpack: the model is damaged`,
  );
});

it('gives each of several writers a version of its own, though answers get lost', async () => {
  const spoilt = new Set();
  // The first try of every conditional write succeeds or fails unheard.
  s3.faultFor = ({ headers }) => {
    const call = headers['amz-sdk-invocation-id'];
    if ((headers['if-match'] || headers['if-none-match']) && !spoilt.has(call))
      return (spoilt.add(call), 'lost answer');
  };
  const published = await Promise.all(indexes(4).map((at) => publish('x'.repeat(at + 1), 3)));
  const versions = published.map(({ version }) => version).sort();
  const store = new ModelStore(uri);
  expect(versions.map(parseFloat)).toEqual([1, 2, 3, 4]);
  expect([await store.versions(), await store.currentVersion()]).toEqual([
    versions.slice(1),
    versions[3],
  ]);
  for (const manifest of published.filter(({ version }) => version !== versions[0]))
    expect(await store.manifestOf(manifest.version)).toEqual(manifest);
});

it('moves a large file', async () => {
  const content = Buffer.alloc(33 * 2 ** 20, 'abc');
  const { version } = await publish(content);
  expect(
    await new ModelStore(uri).withVersion(version, async (folder) =>
      readFileSync(join(folder, 'file')).equals(content),
    ),
  ).toBe(true);
});

it('shows nothing of an upload that failed, and clears it away', async () => {
  const { version } = await publish('first');
  s3.faultFor = ({ url }) => (url!.includes('manifest') ? 'error' : undefined);
  await expect(publish('second')).rejects.toThrow('Out of order');
  s3.faultFor = () => undefined;
  const store = new ModelStore(uri);
  expect([await store.versions(), await store.currentVersion()]).toEqual([[version], version]);
  await put('versions/000002-20200101T000000Z/left', 'over');
  await publish('third');
  expect((await keys()).filter((key) => key.includes('/versions/'))).toHaveLength(4);
});

it.each(['lock', 'current'])(
  'publishes nothing once another writer has changed the %s',
  async (key) => {
    const [{ version: first }, { version: second }] = [
      await publish('first'),
      await publish('second'),
    ];
    const store = new ModelStore(uri);
    const theirs = key === 'lock' ? 'another' : '000009-20200101T000000Z';
    await expect(store.switchTo(async () => (await put(key, theirs), first))).rejects.toThrow(
      'nothing was published',
    );
    expect(await store.currentVersion()).toBe(key === 'lock' ? second : theirs);
  },
);

const publishAsWriter = () =>
  new ModelStore(openBlobs(uri, { isWriter: true })).publish(
    async (folder) => (writeFileSync(join(folder, 'file'), 'x'), summary),
    5,
  );

it('waits out seconds of 500s in an upload, and takes no 409 for a lost lock', async () => {
  let failsUntil = 0;
  const conflicts = new Set();
  s3.faultFor = ({ method, url }) => {
    if (method === 'PUT' && url!.includes('/versions/')) failsUntil ||= Date.now() + 2500;
    if (Date.now() < failsUntil) return 'error';
    if (method === 'PUT' && /\/(lock|current)\b/.test(url!) && !conflicts.has(url))
      return (conflicts.add(url), 'conflict');
  };
  const { version } = await publishAsWriter();
  expect([await new ModelStore(uri).currentVersion(), conflicts.size]).toEqual([version, 2]);
});

it('writes no key twice in a second, and starts no multipart upload but ends those that were left', async () => {
  const left = { Bucket: s3.bucket, Key: `${prefix}/versions/000001-20200101T000000Z/left` };
  const { UploadId } = await s3.client.send(new CreateMultipartUploadCommand(left));
  const [writtenAt, tooSoon] = [new Map<string, number>(), [] as string[]];
  s3.faultFor = ({ method, url }) => {
    if (method === 'GET') return;
    if (method === 'POST' || Date.now() - (writtenAt.get(url!) ?? 0) < 990) tooSoon.push(url!);
    writtenAt.set(url!, Date.now());
  };
  await publishAsWriter();
  expect(tooSoon).toEqual([]);
  await expect(s3.client.send(new ListPartsCommand({ ...left, UploadId }))).rejects.toMatchObject({
    name: 'NoSuchUpload',
  });
});

it("takes the endpoint of AWS's config file, with the bucket in the path", async () => {
  await publish('first');
  const endpoint = s3.variables.AWS_ENDPOINT_URL.replace('127.0.0.1', 'localhost');
  const config = join(scratch({ config: `[default]\nendpoint_url = ${endpoint}\n` }), 'config');
  const hosts = new Set();
  s3.faultFor = ({ headers }) => void hosts.add(headers.host);
  const run = await startUsher(['train', '--if-empty', '--data=none', '--out', uri], {
    AWS_ENDPOINT_URL: '',
    AWS_CONFIG_FILE: config,
  }).ended;
  expect([run.stdout, [...hosts]], run.stderr).toEqual([
    expect.stringContaining('has a model'),
    [new URL(endpoint).host],
  ]);
});

it('keeps its log and its erasures, and merges those', async () => {
  const ratingsLog = join(scratch(), 'ratings.db');
  const options = {
    data: scratch(files),
    out: uri,
    algorithms: ['popular' as const],
    reports: false,
  };
  await trainWithLog({ ...options, ratingsLog });
  const model = await openModel(uri, { ratingsLog });
  for (const user of [7, 8]) await model.eraseUser(user);
  await model.close();
  rmSync(ratingsLog);
  await expect(trainWithLog(options)).rejects.toThrow(ratingsLog);
  expect((await trainWithLog({ ...options, ratingsLog: false })).counts.users).toBe(198);
  expect((await keys()).filter((key) => key.includes('/erasures/'))).toHaveLength(1);
});

it('takes over the lock of a writer that died', async () => {
  await put('lock', 'a writer that died');
  expect((await publish('next')).version).toMatch(/^000001/);
});

it('names a bucket that is missing, with exit 2', async () => {
  const { code, stderr } = await usher(['serve', '--port=0', '--model', 's3://absent/usher']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/s3:\/\/absent\/usher: NoSuchBucket/)]);
});
