import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { eventsContract } from '../../support/events-contract.js';
import { scratch } from '../../support/scratch.js';

function query(path: string, sql: string) {
  const database = new Database(path);
  const cells = database.prepare(sql).pluck().all();
  database.close();
  return cells;
}

eventsContract('SQLite', {
  newLocation: () => join(scratch(), 'ratings.db'),
  execute: (path, sql) => new Database(path).exec(sql).close(),
  // By another process, since closing the file here would drop this one's locks on it.
  contents: (path) =>
    execFileSync('cat', [path, `${path}-wal`].filter(existsSync), {
      encoding: 'latin1',
      maxBuffer: 2 ** 26,
    }),
  query,
});
