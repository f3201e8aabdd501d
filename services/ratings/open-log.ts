import { resolve } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { RatingsLog } from './ratings-log.js';
import { SqliteDatabase } from './sqlite-database.js';

const POSTGRES_URL = /^postgres(ql)?:\/\//;
/** A mistyped URL must not become a file, with a password in its name. */
const NO_FILE_NAME = /^\s*$|:\/\/|^\s*postgres(ql)?:|\bpassword\s*=/i;

/** `location` is a SQLite file or a `postgres://` URL. It is not reached until the log is used. */
export async function openLog(location: string, { create = true } = {}): Promise<RatingsLog> {
  if (POSTGRES_URL.test(location)) {
    const { PostgresDatabase } = await import('./postgres/database.js');
    return new RatingsLog(new PostgresDatabase(location, create));
  }
  if (NO_FILE_NAME.test(location)) {
    throw new InputError('--ratings-log takes a SQLite file or a postgres:// URL.');
  }
  return new RatingsLog(new SqliteDatabase({ path: resolve(location), create }));
}

/** For one job on a log that must exist already. */
export async function withLog<T>(
  location: string,
  work: (log: RatingsLog) => Promise<T>,
): Promise<T> {
  const log = await openLog(location, { create: false });
  return work(log).finally(() => log.close());
}
