import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';

const DEBIAN_FOLDER = '/usr/lib/postgresql';

export const PASSWORD = 'made-up-pass-4f9c';

/** Debian keeps the server's programs off the path. */
function program(name: string) {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).map(Number) : [];
  return versions.length > 0 ? join(DEBIAN_FOLDER, `${Math.max(...versions)}`, 'bin', name) : name;
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function connect(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

export async function query(url: string, sql: string) {
  const client = await connect(url);
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** Not `vi.waitFor`, because the recorder of releases runs outside Vitest. */
async function untilItAnswers(url: string) {
  for (const deadline = Date.now() + 60_000; ; await setTimeout(50)) {
    try {
      return await query(url, 'SELECT 1');
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A private PostgreSQL on loopback, with a password. `remove` ends it and deletes its files. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'usher-postgres-'));
  const user = owner();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  writeFileSync(join(folder, 'password'), PASSWORD, { mode: 0o644 });
  const setUp = '-D data -U usher --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync';
  execFileSync(program('initdb'), setUp.split(' '), options);

  const port = await freePort();
  const urlOf = (database: string) => `postgres://usher:${PASSWORD}@127.0.0.1:${port}/${database}`;
  let server: ChildProcess | undefined;
  let databases = 0;

  const start = async () => {
    if (server) return;
    const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', `${port}`, '-k', ''];
    server = spawn(program('postgres'), flags, { ...options, stdio: 'ignore' });
    await untilItAnswers(urlOf('postgres'));
  };
  /** As in a crash: with no checkpoint, and no goodbye to its clients. */
  const stop = async () => {
    if (server?.kill('SIGQUIT')) await once(server, 'exit');
    server = undefined;
  };

  await start();
  return {
    start,
    stop,
    /** The URL of a new, empty database. */
    async newDatabase() {
      const name = `log_${++databases}`;
      await query(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async remove() {
      await stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;
