import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDb, sqlText } from '../../offline/engines/duckdb.js';
import { benchPath } from '../support/workspace.js';

export interface Generator {
  readonly name: string;
  /** SQL that writes the files. `to` gives the end of a COPY statement, for a file and options. */
  readonly sql: (scale: number, to: (file: string, options: string) => string) => string;
}

/** Draws are hashes of a row's key, so the files are the same on any number of threads. */
const DRAWS = `
  CREATE MACRO uniform(key, salt) AS (hash(xor(hash(key), hash(salt))) >> 11) / 2 ^ 53;
  CREATE MACRO pick(key, salt, size) AS floor(size * uniform(key, salt))::BIGINT;
  -- Zipf's law over 0 to size - 1. The first "head" of them are about equally likely.
  CREATE MACRO zipf(key, salt, size, head) AS
    floor(head * pow(1 + size / head, uniform(key, salt)) - head)::BIGINT;`;

/** The folder of a made-up data set, which is written once. Scale 1 is the real size. */
export async function generated({ name, sql }: Generator, scale = 1): Promise<string> {
  const folder = benchPath(`${name}-${scale}`);
  if (existsSync(folder)) return folder;
  const unfinished = `${folder}.unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  const to = (file: string, options: string): string =>
    `TO ${sqlText(join(unfinished, file))} (FORMAT csv, QUOTE '', ${options})`;
  const database = await DuckDb.open({ folder: unfinished, memoryLimitBytes: 4 * 2 ** 30 });
  try {
    await database.run(DRAWS + sql(scale, to));
  } finally {
    database.close();
  }
  renameSync(unfinished, folder);
  return folder;
}
