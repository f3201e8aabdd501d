import { spawnSync } from 'node:child_process';
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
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
import { backUp } from '../support/log-backup.js';
import { ratingsLogContract } from '../support/ratings-log-contract.js';
import { scratch } from '../support/scratch.js';
import { publishModel, train } from '../support/trained.js';
import { startUsher, usher, usherServe } from '../support/usher.js';

const LAG = 'usher_ratings_log_lag_seconds';

let postgres: Postgres;
beforeAll(async () => {
  postgres = await startPostgres();
  // For the commands that find the log by themselves, since a store never has the password.
  vi.stubEnv('PGPASSWORD', PASSWORD);
});
beforeEach(() => postgres.start());
afterAll(() => (vi.unstubAllEnvs(), postgres.remove()));

const kind = { newLocation: () => postgres.newDatabase(), execute: query };
ratingsLogContract('PostgreSQL', kind);
durabilityContract('PostgreSQL', kind);
eventsContract('PostgreSQL', {
  ...kind,
  contents: async (log) => JSON.stringify(await query(log, 'SELECT * FROM usher_batches')),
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
      WHEN (NEW.idempotency_key IS NOT NULL) EXECUTE FUNCTION wait_at_gate()`);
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

it('reads on while PostgreSQL is stopped, but starts only with it, and recovers by itself', async () => {
  const [store, log] = [await train(files), await postgres.newDatabase()];
  const running = await start(store, log);
  await running.post('/ratings', batch([1, 'new', 4]));
  const reads = underLoad([() => running.post('/recommend', { userId: 1 })]);

  await postgres.stop();
  const started = await start(store, log);
  for (const [service, status] of [
    [running, 200],
    [started, 503],
  ] as const) {
    expect(await service.status('/ratings', batch([2, 'new', 4]))).toBe(503);
    for (const path of ['/readyz', '/users/1', '/', '/openapi.json'])
      expect(await service.status(path), path).toBe(status);
    for (const path of ['/healthz', '/metrics']) expect(await service.status(path)).toBe(200);
  }
  await expect.poll(() => running.metric(LAG), SOON).toBeGreaterThan(1);
  const training = await usher(['train', '--data', scratch(files), '--out', store], {
    USHER_TRAIN_RATINGS_LOG: log,
  });
  expect([training.code, training.stderr]).toEqual([2, expect.stringContaining('unavailable')]);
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

it('makes no empty log in the place of one that is dropped, and follows a restore', async () => {
  const log = await postgres.newDatabase();
  const service = await start(await train(files), log);
  await service.post('/ratings', batch([1, 'old', 4]));
  const restore = await backUp(log);
  await service.post('/ratings', batch([2, 'old', 4]));
  await fetch(`${service.url}/users/7`, { method: 'DELETE' });
  await query(log, 'ALTER TABLE usher_log RENAME TO away');
  for (let tries = 0; tries < 3; tries++)
    expect(await service.status('/ratings', batch([1, 'new', 4]))).toBe(503);
  await query(log, 'ALTER TABLE away RENAME TO usher_log');
  await restore();
  await expect.poll(() => service.countOf('old'), SOON).toBe(1);
  expect(await service.status('/users/7')).toBe(404);
  await service.stop();
});

it('keeps the password out of the store, and names the log where it is needed', async () => {
  const [log, store] = [await postgres.newDatabase(), scratch()];
  const training = [
    'train',
    '--data',
    scratch(files),
    '--out',
    store,
    '--algorithms=popular',
    '--no-reports',
  ];
  expect((await usher([...training, '--ratings-log', `${log}?password=${PASSWORD}`])).code).toBe(0);
  expect(spawnSync('grep', ['-r', PASSWORD, store]).status).toBe(1);
  const named = expect.stringContaining(log.replace(`:${PASSWORD}`, ''));
  for (const command of [training, ['serve', '--port=0', '--model', store]])
    expect(await startUsher(command, { PGPASSWORD: '' }).ended).toMatchObject({
      code: 2,
      stderr: named,
    });
  expect((await usher(training)).code).toBe(0);
});

it('logs a wrong password as the cause, but not the password', async () => {
  const log = (await postgres.newDatabase()).replace(PASSWORD, 'wrong-5e1d');
  const service = await start(await train(files), log);
  expect(await service.status('/readyz')).toBe(503);
  const { stderr } = await service.stop();
  expect(stderr).toContain('password authentication failed');
  expect(stderr).not.toContain('wrong-5e1d');
});

it("runs one experiment over two replicas, and its counts equal the client's own", async () => {
  const [store, log] = [await train(files), await postgres.newDatabase()];
  const services = await Promise.all(
    [1, 2].map((workers) =>
      usherServe(['--model', store, '--ratings-log', log, `--workers=${workers}`]),
    ),
  );
  const clients = services.map(({ url }) => clientOf(url));
  const design = {
    arms: [{ name: 'holdout', settings: { algorithm: 'popular' } }, { name: 'usual' }],
  };
  await fetch(`${services[0].url}/experiments/e`, { method: 'PUT', body: JSON.stringify(design) });
  await clients[1].post('/events', { events: [] });
  const own = { holdout: { users: 0, viewings: 0 }, usual: { users: 0, viewings: 0 } };
  const visit = async (userId: number) => {
    const [first, second] = await Promise.all(
      clients.map((client) => client.post('/recommend', { userId, placement: 'tv' })),
    );
    expect(second.experiment).toEqual(first.experiment);
    const arm = own[first.experiment.arm as keyof typeof own];
    arm.users++;
    for (const [at, { movieId }] of first.items.slice(0, userId % 4).entries()) {
      arm.viewings++;
      for (const [step, value] of [0.3, 0.6, 1].entries()) {
        const events = [
          {
            userId,
            movieId,
            type: 'watch',
            value,
            recommendationId: step === 0 ? first.recommendationId : undefined,
          },
        ];
        await clients[(at + step) % 2].post('/events', { events });
      }
    }
  };
  for (let from = 1; from < 120; from += 20) {
    const compacting = from === 61 && usher(['log', 'compact', '--ratings-log', log]);
    await Promise.all(Array.from({ length: 20 }, (_, at) => visit(from + at)));
    if (compacting) expect(await compacting).toMatchObject({ code: 0 });
  }
  const arms = Object.values(own).map(({ users, viewings }) => ({
    users,
    viewingsPerUser: viewings / users,
  }));
  const viewings = own.holdout.viewings + own.usual.viewings;
  for (const client of clients) {
    await expect.poll(() => client.get('/experiments/e'), SOON).toMatchObject({ arms });
    expect((await client.get('/take-up')).placements).toEqual([
      { placement: 'tv', shown: 0, clicks: 0, viewings, finished: viewings },
    ]);
  }
  await Promise.all(services.map((service) => service.stop()));
});
