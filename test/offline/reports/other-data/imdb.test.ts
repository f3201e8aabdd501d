import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { indexes } from '../../../support/numbers.js';
import { lacks, realData } from '../../../support/real-data.js';
import {
  chooser,
  expectRows,
  type Given,
  lines,
  open,
  openConverted,
  type Opened,
} from './harness.js';
import { plainImdbReports } from './plain-imdb-reports.js';

const choose = chooser(7);
// From seven digits to eight, where the order of the texts is not that of the numbers.
const titleIds = indexes(70).map((at) => `tt${9_999_970 + at}`);
const personIds = indexes(40).map((at) => `nm${9_999_980 + at}`);

const texts = {
  basics: lines([
    ['tconst', 'titleType', 'primaryTitle', 'startYear', 'endYear', 'genres'],
    ...titleIds
      .slice(4)
      .map((id, at) => [
        id,
        'movie',
        choose([`"Open ${at}`, `"Both" ${at}`, `"Whole ${at}"`, `Plain, ${at}`]),
        choose([1989, 1990, 1999, 2000, 2013, null]),
        choose([2020, null, null, null]),
        choose(['Drama', 'Comedy,Drama', 'Comedy', 'Action,War', null]),
      ]),
  ]),
  ratings: lines([
    ['tconst', 'averageRating', 'numVotes'],
    ...titleIds
      .slice(0, 55)
      .map((id) => [id, choose([5, 7.1, 9.9, 9.9, null]), choose([5, 40, 40, null])]),
  ]),
  principals: lines([
    ['tconst', 'nconst', 'category', 'characters'],
    ...titleIds.flatMap((id) =>
      indexes(choose([0, 1, 4, 7])).map(() => [
        id,
        choose([choose(personIds), choose(personIds), personIds[5]]),
        choose(['actor', 'actress', 'self', 'director', null]),
        '["Character"]',
      ]),
    ),
    ['tt1', 'nm1', 'actor', null],
  ]),
  names: lines([
    ['nconst', 'primaryName', 'birthYear', 'deathYear'],
    ...personIds
      .slice(3)
      .map((id, at) => [
        id,
        at % 9 === 2 ? null : `Actor ${at}`,
        choose([1950, 1955, 1959, 1960, null]),
        choose([2001, null]),
      ]),
  ]),
};
const files = {
  'title.basics.tsv.gz': gzipSync(texts.basics),
  'title.ratings.tsv': texts.ratings,
  'title.principals.tsv': texts.principals,
  'name.basics.tsv': texts.names,
};

const plain = plainImdbReports(texts);
const QUESTIONS: [keyof typeof plain, Given][] = [
  ['top-genre-per-decade', {}],
  ['best-title-per-year', { minVotes: '41' }],
  ['best-title-per-year', { minVotes: '40' }],
  ['best-title-per-year', {}],
  ['most-credited-actors', { n: '1000' }],
  ['most-credited-actors', {}],
  ['actor-pages', { actorId: personIds[5] }],
  ['actor-pages', { actorId: 'nm1' }],
  ['actor-pages', {}],
  ['actor-pages', { asOf: '2021' }],
];

describe('the IMDb reports', () => {
  let imdb: Opened;
  beforeAll(async () => {
    imdb = await open(files);
  });

  it.each(QUESTIONS)('%s %j is as a plain computation gives', async (name, given) => {
    expectRows(await imdb.report(name, given), plain[name](given));
  });

  it('give the same from Parquet', async () => {
    const converted = await openConverted(files);
    for (const [name, given] of new Map(QUESTIONS)) {
      expectRows(await converted.report(name, given), plain[name](given));
    }
  });

  it('ask only for the files that they need', async () => {
    const partial = await open({ 'title.principals.tsv': texts.principals });
    const nameless = plainImdbReports({ ...texts, names: undefined });
    expectRows(await partial.report('most-credited-actors'), nameless['most-credited-actors']({}));
    await expect(partial.report('best-title-per-year')).rejects.toThrow(
      'needs title.basics.tsv and title.ratings.tsv',
    );
  });

  it('have no rows where nobody acts', async () => {
    const empty = await open({
      ...files,
      'title.principals.tsv': 'tconst\tnconst\tcategory\ntt1\tnm1\twriter\n',
    });
    expect(await empty.report('actor-pages')).toEqual([]);
    expect(await empty.report('most-credited-actors')).toEqual([]);
  });

  it.each([
    ['\\N\t7\t1', 'line 3: the title id is empty'],
    ['tt2\t7\tmany', 'line 3: the votes "many" is not a whole number'],
    ['tt 2\t7\t1', 'line 3: the title id "tt 2" is not one word'],
    ['tt2\t7', 'line 3: the row has fewer than the expected 3 columns'],
  ])('refuse the row %j', async (row, message) => {
    const bad = await open({
      'title.ratings.tsv': `tconst\taverageRating\tnumVotes\ntt1\t5\t5\n${row}\n`,
    });
    await expect(bad.table('imdb_ratings')).rejects.toThrow(message);
  });
});

describe.skipIf(lacks('imdb-mini', 'imdb-micro'))('samples of the IMDb dumps', () => {
  const unpacked = (name: string) =>
    gunzipSync(readFileSync(realData('imdb-mini', `${name}.tsv.gz`))).toString();
  const micro = (name: string) => readFileSync(realData('imdb-micro', `${name}.tsv`), 'utf8');
  const textsBy = (read: (name: string) => string) => ({
    basics: read('title.basics'),
    ratings: read('title.ratings'),
    principals: read('title.principals'),
  });

  it('imdb-mini has all its titles, with their quotes, and gives its actor pages', async () => {
    const mini = await open(realData('imdb-mini'));
    const published = textsBy(unpacked);
    const titles = (await mini.table('imdb_titles')).map(([, title]) => title as string);
    expect(titles).toHaveLength(65_312);
    expect(titles.filter((title) => title.startsWith('"'))).toHaveLength(30);
    expect(titles).toEqual(
      published.basics
        .trimEnd()
        .split('\n')
        .slice(1)
        .map((line) => line.split('\t')[2]),
    );

    // As text, which is many times faster to compare.
    const text = (page: Record<string, unknown>) =>
      JSON.stringify({ ...page, avgRating: Math.round(Number(page.avgRating) * 1e6 + 0.123) });
    const pages = (await mini.report('actor-pages')).map(text);
    const expected = plainImdbReports(published)['actor-pages']({}).map(text);
    expect(pages).toHaveLength(expected.length);
    expect(pages.filter((page, at) => page !== expected[at]).slice(0, 3)).toEqual([]);
    expect(mini.warnings).toEqual([]);
  });

  it('imdb-micro gives every report', async () => {
    const sample = await open(realData('imdb-micro'));
    const reports = plainImdbReports({ ...textsBy(micro), names: micro('name.basics') });
    for (const [name, rows] of Object.entries(reports))
      expectRows(await sample.report(name), rows({}));
  });
});
