// Scale 1 in other shapes. Each is made once, and links to the files that it leaves as they are.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDb, sqlText } from '../../offline/engines/duckdb.js';
import { benchPath, generatedData, realData } from './workspace.js';

type Queries = (table: (file: string) => string) => Record<string, string | null>;

/** `queries` gives the rows of each file that differs, or null for one to leave out. */
async function variant(name: string, base: string, queries: Queries): Promise<string> {
  const [folder, draft] = [benchPath(name), benchPath(`${name}.draft`)];
  if (existsSync(folder)) return folder;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft);
  const files = queries((file) => `read_csv(${sqlText(join(base, file))}, all_varchar = true)`);
  const database = await DuckDb.open({ folder: benchPath() });
  for (const [file, sql] of Object.entries(files))
    if (sql) await database.run(`COPY (${sql}) TO ${sqlText(join(draft, file))}`);
  database.close();
  for (const file of readdirSync(base))
    if (!(file in files)) symlinkSync(join(base, file), join(draft, file));
  renameSync(draft, folder);
  return folder;
}

export async function withoutGenome(): Promise<string> {
  return variant('no-genome', await generatedData(1), () => ({
    'genome-scores.csv': null,
    'genome-tags.csv': null,
  }));
}

/** As a service's export has them. */
export async function inOrderOfTime(): Promise<string> {
  return variant('by-time', await generatedData(1), (table) => ({
    'ratings.csv': `FROM ${table('ratings.csv')} ORDER BY timestamp::BIGINT, userId, movieId`,
  }));
}

/** Every movie gets a real film's synopsis, cast and keywords, in turn. Its own title makes its text distinct. */
export async function withDescriptions(): Promise<string> {
  const details = sqlText(join(realData('film-details'), 'details.jsonl.gz'));
  return variant('described', await generatedData(1), (table) => ({
    'details.csv': `WITH films AS (SELECT *, row_number() OVER () - 1 AS turn FROM read_json(${details}) WHERE overview <> '')
      SELECT own.movieId, overview, array_to_string("cast", '|') AS "cast", array_to_string(keywords, '|') AS keywords
      FROM (SELECT movieId, (row_number() OVER ()) % (SELECT count(*) FROM films) AS turn FROM ${table('movies.csv')}) AS own
      JOIN films USING (turn) ORDER BY own.movieId::BIGINT`,
  }));
}

/** The described data with a share of its users, whose events are all of the first tenth of its titles, and a share of those titles. */
export async function partOfData(users: number, titles: number): Promise<string> {
  return variant(`part-${users}-${titles}`, await withDescriptions(), (table) => {
    const among = (share: number): string =>
      `movieId::BIGINT <= (SELECT quantile_disc(movieId::BIGINT, ${share}) FROM ${table('movies.csv')})`;
    const ofUsers = `hash(userId) % 100 < ${100 * users} AND ${among(0.1)}`;
    const ofTitles = ['movies.csv', 'links.csv', 'details.csv', 'genome-scores.csv'];
    return Object.fromEntries([
      ...['ratings.csv', 'tags.csv'].map((file) => [file, `FROM ${table(file)} WHERE ${ofUsers}`]),
      ...ofTitles.map((file) => [file, `FROM ${table(file)} WHERE ${among(titles)}`]),
    ]) as Record<string, string>;
  });
}
