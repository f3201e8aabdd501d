import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { files } from '../support/cinema.js';
import { batch, clientOf, SOON, underLoad } from '../support/client.js';
import { durabilityContract } from '../support/durability-contract.js';
import { eventsContract } from '../support/events-contract.js';
import {
  connect,
  PASSWORD,
  type Postgres,
  query,
  startPostgres,
} from '../../bench/support/postgres.js';
import { ratingsLogContract } from '../support/ratings-log-contract.js';
import { scratch } from '../support/scratch.js';
import { publishModel, train } from '../support/trained.js';
import { usher, usherServe } from '../support/usher.js';

const LAG = 'usher_ratings_log_lag_seconds';

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()));
beforeEach(() => postgres.start());
afterAll(() => postgres.remove());

const kind = { newLocation: () => postgres.newDatabase(), execute: query };
ratingsLogContract('PostgreSQL', kind);
durabilityContract('PostgreSQL', kind);
eventsContract('PostgreSQL', {
  ...kind,
  contents: async (log) => JSON.stringify(await query(log, 'SELECT * FROM usher_batches')),
  hasIndex: async (log, name) =>
    (await query(log, `SELECT 1 FROM pg_indexes WHERE indexname = '${name}'`)).length > 0,
  query: async (log, sql) => (await query(log, sql)).map((row) => Object.values(row)[0]),
});

async function start(store: string, log: string) {
  const service = await usherServe(['--model', store, '--ratings-log', log]);
  return { ...service, ...clientOf(service.url) };
}

it('lets no later transaction commit ahead of a slow one', async () => {
  const [store, log] = [await train(files), await postgres.newDatabase()];
  const [slow, quick] = await Promise.all([start(store, log), start(store, log)]);
  // The trigger holds the slow batch between its insert and its commit, until the gate opens.
  const gate = await connect(log);
  await gate.query(`
    SELECT pg_advisory_lock(1);
    CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
    CREATE TRIGGER gate AFTER INSERT ON usher_batches FOR EACH ROW
      WHEN (NEW.idempotency_key = 'slow') EXECUTE FUNCTION wait_at_gate()`);
  const waiting = async () => (await gate.query('SELECT FROM pg_locks WHERE NOT granted')).rowCount;

  const first = slow.post('/ratings', batch([1, 'new', 1], [2, 'new', 1]), {
    'Idempotency-Key': 'slow',
  });
  await expect.poll(waiting, SOON).toBe(1);
  const second = quick.post('/ratings', batch([2, 'new', 5]));
  await expect.poll(waiting, SOON).toBe(2);
  expect(await quick.countOf('new')).toBe(0);
  await gate.end();
  await Promise.all([first, second]);
  for (const replica of [slow, quick]) {
    const movie = () => replica.get('/movies/new');
    await expect.poll(movie, SOON).toMatchObject({ ratings: 2, avgRating: 3 });
    await replica.stop();
  }
});

it('reads on and refuses writes while PostgreSQL is stopped, and recovers by itself', async () => {
  const [store, log] = [await train(files), await postgres.newDatabase()];
  const running = await start(store, log);
  await running.post('/ratings', batch([1, 'new', 4]));
  const reads = underLoad([() => running.post('/recommend', { userId: 1 })]);

  await postgres.stop();
  const started = await start(store, log);
  for (const service of [running, started]) {
    expect(await service.status('/ratings', batch([2, 'new', 4]))).toBe(503);
    expect(await service.status('/readyz')).toBe(200);
    expect(await service.status('/recommend', { userId: 1 })).toBe(200);
  }
  await expect.poll(() => running.metric(LAG), SOON).toBeGreaterThan(1);
  const training = await usher(['train', '--data', scratch(files), '--out', store], {
    USHER_TRAIN_RATINGS_LOG: log,
  });
  expect([training.code, training.stderr]).toEqual([1, expect.stringContaining('unavailable')]);
  // A new version has to wait for the log, or the accepted rating would vanish.
  await publishModel(files, store);
  expect(await running.countOf('new')).toBe(1);

  await postgres.start();
  for (const [i, service] of [running, started].entries()) {
    const write = () => service.status('/ratings', batch([`after ${i}`, 'new', 4]));
    await expect.poll(write, SOON).toBe(200);
    await expect.poll(service.version, SOON).toMatch(/^000002/);
    expect(await service.countOf('new')).toBe(2 + i);
  }
  await expect.poll(() => running.metric(LAG), SOON).toBeLessThan(1);
  expect(await reads.stop()).toEqual([]);
  for (const service of [running, started]) {
    const { code, stdout, stderr } = await service.stop();
    expect([code, stderr]).toEqual([0, expect.stringContaining('the ratings log is back')]);
    expect(stdout + stderr + training.stderr).not.toContain(PASSWORD);
  }
});

it('follows a log that is recreated under it', async () => {
  const log = await postgres.newDatabase();
  const service = await start(await train(files), log);
  await service.post('/ratings', batch([1, 'old', 4], [2, 'old', 4]));
  await query(log, 'DROP TABLE usher_log, usher_batches');
  await expect.poll(() => service.status('/ratings', batch([1, 'new', 4])), SOON).toBe(200);
  await expect.poll(() => service.countOf('old'), SOON).toBe(0);
  expect(await service.countOf('new')).toBe(1);
  await service.stop();
});

it('logs a wrong password as the cause, but not the password', async () => {
  const log = (await postgres.newDatabase()).replace(PASSWORD, 'wrong-5e1d');
  const { stderr } = await (await start(await train(files), log)).stop();
  expect(stderr).toContain('password authentication failed');
  expect(stderr).not.toContain('wrong-5e1d');
});
