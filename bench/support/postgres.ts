import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { eventually, freePort } from './ports.js';

const DEBIAN_FOLDER = '/usr/lib/postgresql';

export const PASSWORD = 'made-up-pass-4f9c';

/** Debian keeps the server's programs off the path. */
export function program(name: string): string {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).map(Number) : [];
  return versions.length > 0 ? join(DEBIAN_FOLDER, `${Math.max(...versions)}`, 'bin', name) : name;
}

/** PostgreSQL refuses to run as root. */
export function owner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string): number =>
    Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

export async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

export async function query(url: string, sql: string): Promise<Record<string, unknown>[]> {
  const client = await connect(url);
  try {
    return (await client.query<Record<string, unknown>>(sql)).rows;
  } finally {
    await client.end();
  }
}

export interface Postgres {
  /** Its data lie in `data` there. */
  readonly folder: string;
  readonly start: () => Promise<void>;
  /** As in a crash: with no checkpoint, and no goodbye to its clients. */
  readonly stop: () => Promise<void>;
  /** The URL of a new, empty database. */
  readonly newDatabase: () => Promise<string>;
  readonly remove: () => Promise<void>;
}

/** A private PostgreSQL on loopback, with a password. `remove` ends it and deletes its files. */
export async function startPostgres(
  settings: readonly string[] = [],
  parent = tmpdir(),
): Promise<Postgres> {
  const folder = mkdtempSync(join(parent, 'usher-postgres-'));
  const user = owner();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  writeFileSync(join(folder, 'password'), PASSWORD, { mode: 0o644 });
  const setUp = '-D data -U usher --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync';
  execFileSync(program('initdb'), setUp.split(' '), options);

  const port = await freePort();
  const urlOf = (database: string): string =>
    `postgres://usher:${PASSWORD}@127.0.0.1:${port}/${database}`;
  let server: ChildProcess | undefined;
  let databases = 0;

  const start = async (): Promise<void> => {
    if (server?.exitCode === null && !server.signalCode) return;
    const flags = [
      '-D',
      'data',
      '-h',
      '127.0.0.1',
      '-p',
      `${port}`,
      '-k',
      '',
      ...settings.flatMap((one) => ['-c', one]),
    ];
    server = spawn(program('postgres'), flags, { ...options, stdio: 'ignore' });
    await eventually(() => query(urlOf('postgres'), 'SELECT 1'));
  };
  const stop = async (): Promise<void> => {
    if (server?.kill('SIGQUIT')) await once(server, 'exit');
    server = undefined;
  };

  await start();
  return {
    folder,
    start,
    stop,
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
