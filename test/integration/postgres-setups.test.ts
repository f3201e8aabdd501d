import { chmodSync, chownSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { eventually, freePort } from '../../bench/support/ports.js';
import {
  connect,
  owner,
  PASSWORD,
  type Postgres,
  query,
  startPostgres,
} from '../../bench/support/postgres.js';
import { compactLog } from '../../services/ratings/compaction/compact-log.js';
import { CREATE_TABLES, insertHeadSql } from '../../services/ratings/log-database.js';
import { openLog } from '../../services/ratings/open-log.js';
import { files } from '../support/cinema.js';
import { batch, clientOf, SOON, underLoad } from '../support/client.js';
import { indexes } from '../support/numbers.js';
import { firstRelease, latestRelease, releases } from '../support/releases.js';
import { scratch } from '../support/scratch.js';
import { train } from '../support/trained.js';
import { startUsher, usherServe } from '../support/usher.js';
import { run, start } from './components/run.js';

const AWKWARD = `'); DROP TABLE usher_log; -- \\' $1 $& é`;
const certificates = scratch();
const [certificate, otherCertificate] = ['own', 'other'].map((name) =>
  join(certificates, `${name}.crt`),
);
let plain: Postgres;
let encrypted: Postgres;

beforeAll(async () => {
  chmodSync(certificates, 0o755);
  for (const file of [certificate, otherCertificate]) {
    const flags =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=database.invalid';
    await run(['openssl', ...flags.split(' '), '-out', file, '-keyout', `${file}.key`]);
  }
  const user = owner();
  if (user) chownSync(`${certificate}.key`, user.uid, user.gid);
  plain = await startPostgres();
  encrypted = await startPostgres([
    'ssl=on',
    `ssl_cert_file=${certificate}`,
    `ssl_key_file=${certificate}.key`,
  ]);
});
afterAll(() => Promise.all([plain, encrypted].map((one) => one.remove())));

/** Two replicas write at once, retry a key, compact and read it all back. */
async function expectWorking(url: string) {
  const logs = [await openLog(url), await openLog(url)];
  onTestFinished(async () => void (await Promise.all(logs.map((log) => log.close()))));
  const read = async () => {
    const entries = [];
    for await (const { batches } of logs[0].pages()) entries.push(...batches.flat());
    return entries.filter((entry) => 'movieId' in entry && entry.movieId === AWKWARD);
  };
  const entry = (userId: number) => ({
    type: 'watch' as const,
    userId,
    movieId: AWKWARD,
    timestamp: 5,
  });
  const append = (at: number) => logs[at % 2].append([entry(at >> 1)], `key'${at >> 1}`);
  expect((await Promise.all(indexes(40).map(append))).filter(Boolean)).toHaveLength(20);
  await compactLog(logs[1]);
  expect(new Set(await read())).toEqual(new Set(indexes(20).map(entry)));
}

const failureOf = async (url: string) => {
  const log = await openLog(url);
  return log
    .append([{ type: 'erase', userId: 1 }])
    .then(
      () => 'none',
      ({ message }) => message,
    )
    .finally(() => log.close());
};
const hostOf = (url: string) => new URL(url).host;
const nameOf = (url: string) => new URL(url).pathname.slice(1);

it.each(['session', 'transaction'])(
  'works behind PgBouncer in %s mode, and leaves no setting behind',
  async (mode) => {
    const [url, port] = [await plain.newDatabase(), await freePort()];
    const folder = scratch({ users: `"usher" "${PASSWORD}"\n` });
    chmodSync(folder, 0o755);
    const settings = [
      ...[
        '[databases]',
        `* = host=127.0.0.1 port=${new URL(url).port}`,
        '[pgbouncer]',
        'listen_addr = 127.0.0.1',
      ],
      ...[
        `listen_port = ${port}`,
        'unix_socket_dir =',
        'auth_type = scram-sha-256',
        'auth_file = users',
        `pool_mode = ${mode}`,
      ],
      ...(mode === 'transaction' ? ['default_pool_size = 2'] : []),
    ];
    writeFileSync(join(folder, 'pgbouncer.ini'), settings.join('\n'));
    start(['pgbouncer', 'pgbouncer.ini'], {
      ...owner(),
      cwd: folder,
      env: { PATH: `${process.env.PATH}:/usr/sbin` },
    });
    const pooled = url.replace(hostOf(url), `127.0.0.1:${port}`);
    await eventually(() => query(pooled, 'SELECT 1'));
    await expectWorking(pooled);
    expect(await query(pooled, 'SHOW statement_timeout')).toEqual([{ statement_timeout: '0' }]);
  },
);

it.each([['new', ''], ...releases.map(({ name, read }) => [name, read('ratings.sql')])])(
  'works under a publication of all tables, with a log that is %s',
  async (_, dump) => {
    const url = await plain.newDatabase();
    await query(url, `${dump};`);
    await query(url, 'CREATE PUBLICATION everything FOR ALL TABLES');
    await expectWorking(url);
  },
);

it.each(['repeatable read', 'serializable'])('works where the default is %s', async (level) => {
  const url = await plain.newDatabase();
  await query(url, `ALTER DATABASE ${nameOf(url)} SET default_transaction_isolation = '${level}'`);
  await expectWorking(url);
});

it('takes no lock on tables that another replica made while it waited to make them', async () => {
  const url = await plain.newDatabase();
  const [other, log] = [await connect(url), await openLog(url)];
  onTestFinished(async () => void (await Promise.all([other.end(), log.close()])));
  await other.query("SELECT pg_advisory_lock(hashtext('usher_log'))");
  const ready = log.check();
  const waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted";
  await expect.poll(() => query(url, waiting), SOON).toHaveLength(1);
  await other.query(
    `${CREATE_TABLES} ${insertHeadSql('other')} ALTER TABLE usher_log REPLICA IDENTITY FULL`,
  );
  // A write takes these two locks in this order, and the latecomer may arrive between them.
  await other.query('BEGIN; LOCK usher_log IN ROW EXCLUSIVE MODE');
  await other.query("SELECT pg_advisory_unlock(hashtext('usher_log')), pg_sleep(0.2)");
  await Promise.all([other.query('LOCK usher_batches IN ROW EXCLUSIVE MODE'), ready]);
  await other.query('COMMIT');
  expect(await query(url, 'SELECT id FROM usher_log')).toEqual([{ id: 'other' }]);
});

it('works under a publication once a backup lets go of an older log', async () => {
  const url = await plain.newDatabase();
  await query(url, `${firstRelease.read('ratings.sql')};`);
  await query(url, 'CREATE PUBLICATION everything FOR ALL TABLES');
  const [backup, log] = [await connect(url), await openLog(url)];
  onTestFinished(async () => void (await Promise.all([backup.end(), log.close()])));
  const write = () => log.append([{ type: 'erase', userId: 1 }]);
  await backup.query('BEGIN; LOCK usher_log IN ACCESS SHARE MODE');
  await log.check();
  await expect(write()).rejects.toThrow('replica identity');
  await backup.query('COMMIT');
  expect(await write()).toBe(true);
});

it.each([
  ['plain', 'sslmode=prefer', false],
  ['plain', 'sslmode=require', /does not support SSL/],
  ['encrypted', '', true],
  ['encrypted', 'sslmode=disable', false],
  ['encrypted', 'sslmode=allow', false],
  ['encrypted', 'sslmode=prefer', true],
  ['encrypted', 'sslmode=require', true],
  ['encrypted', 'sslmode=require&sslrootcert=OTHER', /certificate/],
  ['encrypted', 'sslmode=verify-ca&sslrootcert=OWN', true],
  ['encrypted', 'sslmode=verify-ca&sslrootcert=OTHER', /certificate/],
  ['encrypted', 'sslmode=verify-full&sslrootcert=OWN', /does not match/],
  ['encrypted', 'sslmode=verify-full', /certificate/],
])('does as psql does with a %s server and "%s"', async (kind, flags, outcome) => {
  const database = await (kind === 'plain' ? plain : encrypted).newDatabase();
  const url = `${database}?${flags.replace('OWN', certificate).replace('OTHER', otherCertificate)}`;
  const own = await start([
    'psql',
    url,
    '-Atc',
    'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()',
  ]).ended;
  expect(own.stdout.trim()).toBe(outcome instanceof RegExp ? '' : String(outcome)[0]);
  if (outcome instanceof RegExp) return expect(await failureOf(url)).toMatch(outcome);
  const log = await openLog(url);
  onTestFinished(() => log.close());
  await log.check();
  const sessions = `SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)
    WHERE application_name = 'usher' AND datname = current_database()`;
  expect(await query(database, sessions)).toEqual([{ ssl: outcome }]);
});

it('honours each parameter of a URL, or refuses it by name', async () => {
  const [url, other] = [await plain.newDatabase(), await plain.newDatabase()];
  const named = url.replace('127.0.0.1', 'database.invalid');
  expect(
    await failureOf(`${named}?hostaddr=127.0.0.1&dbname=${nameOf(other)}&channel_binding=prefer`),
  ).toBe('none');
  const logsIn = (one: string) =>
    query(one, "SELECT 1 FROM pg_tables WHERE tablename = 'usher_log'");
  expect([await logsIn(url), await logsIn(other)].map(({ length }) => length)).toEqual([0, 1]);
  for (const parameter of ['service=x', 'channel_binding=require', 'passfile=x', 'sslcrl=x'])
    await expect(openLog(`${url}?${parameter}`)).rejects.toThrow(parameter.split('=')[0]);

  const secure = `${(await encrypted.newDatabase()).replace('127.0.0.1', 'database.invalid')}?hostaddr=127.0.0.1&sslrootcert=system`;
  expect(await failureOf(secure)).toContain('certificate');
  vi.stubEnv('SSL_CERT_FILE', certificate);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await failureOf(secure)).toBe('none');
});

it('lets a role that only reads and writes compact, beside a transaction that holds the table', async () => {
  const url = await plain.newDatabase();
  await query(url, `${latestRelease.read('ratings.sql')};`);
  await query(
    url,
    `CREATE ROLE writer LOGIN PASSWORD '${PASSWORD}'; GRANT SELECT, INSERT, UPDATE, DELETE ON usher_log, usher_batches TO writer`,
  );
  const writing = await connect(url);
  onTestFinished(() => writing.end());
  await writing.query('BEGIN; LOCK usher_batches IN ROW EXCLUSIVE MODE');
  await expectWorking(url.replace('usher:', 'writer:'));
});

it("keeps a failed write's events out of the server's log", async () => {
  const logged = await startPostgres(['logging_collector=on', 'log_filename=server.log']);
  onTestFinished(logged.remove);
  const url = await logged.newDatabase();
  expect(await failureOf(url)).toBe('none');
  await query(url, `ALTER DATABASE ${nameOf(url)} SET default_transaction_read_only = on`);
  expect(await failureOf(url)).toContain('read-only');
  const text = () => readFileSync(join(logged.folder, 'data/log/server.log'), 'utf8');
  await expect.poll(text, SOON).toContain('INSERT INTO usher_batches');
  expect(text()).not.toContain('userId');
});

it('takes the first of several hosts that fits, and follows a change of roles', async () => {
  const urls = [await plain.newDatabase(), await encrypted.newDatabase()];
  const [first, second] = urls.map((url) => url.replace(nameOf(url), 'roles'));
  const readOnly = async (at: number, is: boolean) => {
    await query(urls[at], `ALTER DATABASE roles SET default_transaction_read_only = ${is}`);
    await query(
      urls[at],
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'roles'",
    );
  };
  for (const url of urls) await query(url, 'CREATE DATABASE roles');
  await readOnly(0, true);
  const hosts = `127.0.0.1:${await freePort()},${hostOf(first)},${hostOf(second)}`;
  const several = first.replace(hostOf(first), hosts);
  expect(await failureOf(several)).toContain('read-only');
  // As a standby would have it.
  for (const url of [first, second])
    await query(
      `${url}?options=-c%20default_transaction_read_only%3Doff`,
      CREATE_TABLES + insertHeadSql('one'),
    );
  const service = await usherServe([
    '--model',
    await train(files),
    '--ratings-log',
    `${several}?target_session_attrs=read-write&sslmode=prefer`,
  ]);
  const write = () => clientOf(service.url).status('/ratings', batch([1, 1, 4]));
  expect(await write()).toBe(200);
  await Promise.all([readOnly(0, false), readOnly(1, true)]);
  await expect.poll(write, SOON).toBe(200);
  for (const url of [first, second])
    expect(await query(url, 'SELECT size > 0 AS has FROM usher_log')).toEqual([{ has: true }]);
  const { stderr } = await service.stop();
  expect(
    stderr
      .trim()
      .split('\n')
      .filter((line) => !JSON.parse(line).level),
  ).toEqual([]);
});

it('loses and doubles nothing through a restart under writes, and waits for the log', async () => {
  const url = await plain.newDatabase();
  const flags = ['--model', await train(files), '--ratings-log', url, '--log-level=warn'];
  const client = clientOf((await usherServe(flags)).url);
  await fetch(`${(await usherServe(flags)).url}/users/7`, { method: 'DELETE' });
  let sent = 0;
  const write = async () => {
    const key = `writer-${sent++}`;
    const send = async () =>
      (await client.send('/ratings', batch([key, 'new', 4]), { 'Idempotency-Key': key })).status;
    await expect.poll(send, SOON).toBe(200);
  };
  const load = underLoad([write, write, write]);
  await expect.poll(() => load.answered, SOON).toBeGreaterThan(20);
  await plain.stop();
  const careful = startUsher(['serve', '--port=0', ...flags]);
  const late = clientOf((await careful.printed('stdout', /http:\S+/))[0]);
  await careful.printed('stderr', /cannot read the ratings log/);
  expect([await late.status('/readyz'), await late.status('/users/7')]).toEqual([503, 503]);
  await plain.start();
  await expect.poll(() => late.status('/readyz'), SOON).toBe(200);
  expect(await late.status('/users/7')).toBe(404);
  expect(await load.stop()).toEqual([]);
  expect(await query(url, 'SELECT size::INTEGER FROM usher_log')).toEqual([{ size: sent + 1 }]);
  await expect.poll(() => late.countOf('new'), SOON).toBe(sent);
});
