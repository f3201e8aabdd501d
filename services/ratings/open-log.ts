import { resolve } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { RatingsLog } from './ratings-log.js';
import { SqliteDatabase } from './sqlite-database.js';
import type { SqliteOrder } from './sqlite-thread.js';

/** A mistyped URL must not become a file, with a password in its name. */
const NO_FILE_NAME = /^\s*$|:\/\/|^\s*postgres(ql)?:|\bpassword\s*=/i;

export function isPostgresUrl(location: string): boolean {
  return /^postgres(ql)?:\/\//.test(location);
}

/** `location` is a SQLite file or a `postgres://` URL. It is not reached until the log is used. */
export async function openLog(
  location: string,
  { create = true, isFollowed = create }: Partial<Omit<SqliteOrder, 'path'>> = {},
): Promise<RatingsLog> {
  if (isPostgresUrl(location)) {
    const { PostgresDatabase } = await import('./postgres/database.js');
    return new RatingsLog(new PostgresDatabase(location, create));
  }
  if (NO_FILE_NAME.test(location)) {
    throw new InputError('--ratings-log takes a SQLite file or a postgres:// URL.');
  }
  return new RatingsLog(new SqliteDatabase({ path: resolve(location), create, isFollowed }));
}

/** How a store remembers a log, and how messages name it: by its absolute path, or its URL without the password. */
export function publicLocation(location: string): string {
  if (!isPostgresUrl(location)) return resolve(location);
  const [, start, query] = /^([^?]*)(?:\?(.*))?$/s.exec(
    location.replace(/^(\w+:\/\/[^:/?#]*):[^/?#]*@/, '$1@'),
  ) as RegExpExecArray;
  const kept = (query ?? '')
    .split('&')
    .filter((pair) => pair && !/password/i.test([...new URLSearchParams(pair).keys()].join()));
  return kept.length > 0 ? `${start}?${kept.join('&')}` : start;
}

/** For one job on a log that must exist already. */
export async function withLog<T>(
  location: string,
  work: (log: RatingsLog) => Promise<T>,
): Promise<T> {
  const log = await openLog(location, { create: false });
  return work(log).finally(() => log.close());
}
