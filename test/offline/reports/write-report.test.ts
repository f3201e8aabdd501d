import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../common/input-error.js';
import { DuckDb } from '../../../offline/engines/duckdb.js';
import { forDuckDb } from '../../../offline/engines/dialect.js';
import { type ReportRequest, writeReport } from '../../../offline/reports/write-report.js';
import { withReports } from '../../../offline/with-engine.js';
import { scratch } from '../../support/scratch.js';

const data = scratch({
  'ratings.csv': 'user,movie,rating\n1,-3,4.5\n1,7,3\n',
  'movies.csv': [
    'movieId,title,genres',
    '-3,=1+1,War|Drama',
    '7,"He said ""no"";\ntwice",War',
    '007,七人の侍,War',
    '@id,,War',
  ].join('\n'),
  'genome-scores.csv': 'movieId,tagId,relevance\n7,1,0.5\n',
  'genome-tags.csv': 'tagId,tag\n1,thriller\n',
});

async function writtenFile(request: Partial<ReportRequest & { out: string; data: string }>) {
  const out = request.out ?? join(scratch(), 'result');
  const usual = { name: 'movies-by-genre', parameters: request.name ? {} : { genres: 'war' } };
  await writeReport(
    { output: { format: 'csv' }, ...usual, ...request, out } as ReportRequest,
    (work) => withReports(undefined, request.data ?? data, {}, work),
  );
  return out;
}

const written = async (request: Parameters<typeof writtenFile>[0]) =>
  readFileSync(await writtenFile(request), 'utf8');

describe('the formats', () => {
  it('gives JSON each id as the file had it', async () => {
    expect(JSON.parse(await written({ output: { format: 'json' } }))).toEqual([
      { movieId: -3, title: '=1+1', genres: ['War', 'Drama'] },
      { movieId: 7, title: 'He said "no";\ntwice', genres: ['War'] },
      { movieId: '007', title: '七人の侍', genres: ['War'] },
      { movieId: '@id', title: null, genres: ['War'] },
    ]);
  });

  it('keeps a spreadsheet from running text, and leaves numbers alone', async () => {
    expect(parse(await written({}))).toEqual([
      ['movieId', 'title', 'genres'],
      ['-3', "'=1+1", '["War","Drama"]'],
      ['7', 'He said "no";\ntwice', '["War"]'],
      ['007', '七人の侍', '["War"]'],
      ["'@id", '', '["War"]'],
    ]);
  });

  it('takes another delimiter, and no header', async () => {
    const text = await written({ output: { format: 'csv', delimiter: ';', header: false } });
    expect(parse(text, { delimiter: ';' })).toEqual(parse(await written({})).slice(1));
  });

  it('aligns a table, whatever the width of its characters', async () => {
    expect(
      (await written({ name: 'movie-averages', output: { format: 'table' } })).split('\n'),
    ).toEqual([
      'movieId  title                   avgRating  ratings  avgRelevance',
      '-------  ----------------------  ---------  -------  ------------',
      '-3       =1+1                     4.500000        1',
      '7        He said "no";\\x0atwice   3.000000        1      0.500000',
      '007      七人の侍                 0.000000        0',
      '@id                               0.000000        0',
      '',
    ]);
  });

  it('writes typed Parquet, with ids as text where some are', async () => {
    const path = await writtenFile({ name: 'movie-averages', output: { format: 'parquet' } });
    const database = await DuckDb.open({ folder: scratch() });
    const rows = await database.rows('FROM read_parquet($1) LIMIT 1', [path]);
    database.close();
    expect(rows).toEqual([
      { movieId: '-3', title: '=1+1', avgRating: 4.5, ratings: 1n, avgRelevance: null },
    ]);
  });

  it('writes an empty result', async () => {
    const parameters = { genres: 'Western' };
    expect(JSON.parse(await written({ parameters, output: { format: 'json' } }))).toEqual([]);
    expect(await written({ parameters })).toBe('movieId,title,genres\n');
  });
});

it('replaces a file whole, or not at all', async () => {
  const folder = scratch({ 'result.csv': 'earlier' });
  const out = join(folder, 'result.csv');
  await expect(written({ name: 'tag-sentiment', out })).rejects.toThrow(InputError);
  expect(readFileSync(out, 'utf8')).toBe('earlier');
  expect(await written({ out })).toMatch(/^movieId/);
  expect(readdirSync(folder)).toEqual(['result.csv']);
});

it.each<[string, Record<string, string>, string]>([
  ['movie-skylin', {}, 'There is no report "movie-skylin". Did you mean "movie-skyline"?'],
  ['../shared/likes', {}, 'There is no report'],
  ['tag-sentiment', {}, 'tag-sentiment needs tags.csv, which'],
  ['movies-rated-per-year', {}, 'needs the times of the ratings'],
  ['reverse-nn', {}, 'reverse-nn needs --param movieId='],
  ['reverse-nn', { movieId: '8' }, 'has no genome scores for the movie "8".'],
  ['reverse-nn', { movieId: '7 OR true' }, 'has no genome scores for the movie "7 OR true".'],
  ['overhyped', { tags: 'thriler' }, 'has no genome tag "thriler". Did you mean "thriller"?'],
  ['overhyped', { maxrating: '2' }, 'no parameter "maxrating". Did you mean "maxRating"?'],
  ['overhyped', { maxRating: 'NaN' }, 'maxRating must be a number, not "NaN"'],
  ['overhyped', { maxRating: '' }, 'maxRating must be a number'],
  ['overhyped', { match: 'all' }, 'match must be mean or any'],
  ['overhyped', { tags: 'a,,b' }, 'tags must be a list'],
  ['top-users', { movieId: '7', k: '0' }, 'k must be a whole number from 1'],
  ['top-users', { movieId: '7', k: '2.5' }, 'k must be a whole number'],
  ['top-users', { movieId: '7', k: '1e12' }, 'k must be a whole number'],
])('refuses %s %j', async (name, parameters, message) => {
  const error = await written({ name, parameters }).catch((error: unknown) => error);
  expect(error).toBeInstanceOf(InputError);
  expect((error as Error).message).toContain(message);
});

it('refuses a file that cannot be written', async () => {
  await expect(written({ out: scratch() })).rejects.toThrow('is a folder');
  await expect(written({ out: join(scratch(), 'a', 'b') })).rejects.toThrow(
    'not a writable folder',
  );
});

it('takes no literal, comment or cast for a parameter', () => {
  expect(forDuckDb(`SELECT ':a', x::INT, :b -- it's :c`)).toBe(
    `SELECT ':a', x::INT, getvariable('parameter_b') -- it's :c\n`,
  );
});
