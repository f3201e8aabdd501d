import { rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { openLog } from '../../../services/ratings/open-log.js';
import { ratingsLogContract } from '../../support/ratings-log-contract.js';
import { scratch } from '../../support/scratch.js';

const newLocation = () => join(scratch(), 'new folder', 'ratings.db');
const RATING = { type: 'rate', userId: 7, movieId: 1, value: 2, timestamp: 1_700_000_100 } as const;

async function open(location: string) {
  const log = await openLog(location);
  onTestFinished(() => log.close());
  return log;
}

ratingsLogContract('SQLite', {
  newLocation,
  execute: (path, sql) => new Database(path).exec(sql).close(),
});

it('leaves the event loop free while a write waits for the file', async () => {
  const path = newLocation();
  const log = await open(path);
  await log.check();
  // Only a timer on this thread ends the other transaction.
  const other = new Database(path).exec('BEGIN IMMEDIATE');
  setTimeout(() => other.exec('COMMIT').close(), 100);
  expect(await log.append([RATING])).toBe(true);
});

it('acknowledges nothing into a file that was deleted', async () => {
  const path = newLocation();
  const log = await open(path);
  await log.append([RATING]);
  rmSync(path);
  await expect(log.append([RATING])).rejects.toThrow('moved or deleted');
});

it.each(['ratings.csv', '.', 'ratings.csv/log.db'])('refuses %s as a log', async (name) => {
  const log = await open(join(scratch({ 'ratings.csv': 'userId,movieId,rating\n1,2,3\n' }), name));
  await expect(log.check()).rejects.toThrow(InputError);
});

it.each([
  'mysql://usher:secret@127.0.0.1/log',
  'postgres:/usher:secret@127.0.0.1/log',
  'postgres://usher:secret@127.0.0.1:port/log',
  'postgres://usher:1/secret@127.0.0.1/log',
  'host=127.0.0.1 password=secret',
  '',
])('refuses the location %j without quoting it', async (location) => {
  const error = await openLog(location).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).not.toContain('secret');
});
