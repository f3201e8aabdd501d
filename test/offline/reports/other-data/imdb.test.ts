import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { lacks, realData } from '../../../support/real-data.js';
import { expectRows, type Given, open, openConverted, type Opened } from './harness.js';
import { plainImdbReports } from './plain-imdb-reports.js';
import { files, personIds, texts } from './imdb-sample.js';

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
