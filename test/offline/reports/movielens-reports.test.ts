import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { type Dataset, openDataset } from '../../../offline/datasets/open-dataset.js';
import { seededRandom } from '../../../common/random.js';
import { allReports } from '../../../offline/reports/registry.js';
import { reportRows } from '../../support/report-rows.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { expectPlain, plainReports } from './against-plain.js';
import { filesOf, type Shop, videoShop } from './video-shop.js';

type Case = [name: string, given?: Record<string, string>];

const WITH_ROWS: Case[] = [
  ['movie-averages'],
  ['keyword-average', { keywords: 'ACTION' }],
  ['keyword-average', { keywords: 'drama,War,drama' }],
  ['keyword-average', { keywords: "Action,'); DROP TABLE ratings; --" }],
  ['movies-rated-per-year'],
  ['most-rated-per-year'],
  ['genre-extremes'],
  ['movies-by-genre', { genres: 'sci-fi,war' }],
  ['movies-by-genre', { genres: 'Comedy,drama,comedy', match: 'all' }],
  ['top-genre-tags', { minMovies: '3', minRating: '3' }],
  ['top-genre-tags', { minMovies: '4', minRating: '3.25', count: 'applications' }],
  ['dominant-tags'],
  ['dominant-tags', { count: 'applications' }],
  ['relevant-tags', { minMovies: '15' }],
  ['relevant-tags', { minRelevance: '0.75', minMovies: '0', minAverage: '0.93' }],
  ['tag-sentiment'],
  ['tag-sentiment', { count: 'applications' }],
  ['genre-tag-skyline', { minMovies: '0' }],
  ['genre-tag-skyline', { minMovies: '5', count: 'applications' }],
  ['movie-skyline'],
  ['relevance-correlation'],
  ['reverse-nn', { movieId: '5' }],
  ['top-users', { movieId: '900000' }],
  ['top-users', { movieId: '5', k: '1000' }],
  ['overhyped', { minRelevance: '0.5', maxRating: '3.5' }],
  ['overhyped', { tags: 'cosy,long', minRelevance: '0.875', maxRating: '4', match: 'any' }],
  ['tag-genre-jaccard'],
];

const WITHOUT_ROWS: Case[] = [
  ['movies-by-genre', { genres: '(no genres listed)' }],
  ['top-genre-tags'],
  ['relevant-tags'],
  ['genre-tag-skyline'],
  ['overhyped', { maxRating: '0.5' }],
];

async function opened(files: Record<string, string>) {
  const dataset = await openDataset(scratch(files));
  onTestFinished(() => dataset.close());
  return dataset;
}

it('checks every ratings and tag report', async () => {
  const reports = (await allReports()).filter(({ group }) => ['ratings', 'tags'].includes(group));
  const names = new Set(reports.map(({ name }) => name));
  expect(new Set(WITH_ROWS.map(([name]) => name))).toEqual(names);
  expect(new Set(Object.keys(plainReports))).toEqual(names);
});

describe.each([
  { form: 'text files', seed: 1, hasTextIds: false, isConverted: false },
  { form: 'text files with text ids', seed: 2, hasTextIds: true, isConverted: false },
  { form: 'Parquet with text ids', seed: 3, hasTextIds: true, isConverted: true },
])('from $form', ({ seed, hasTextIds, isConverted }) => {
  const shop = videoShop(seed, hasTextIds);
  let dataset: Dataset;
  beforeAll(async () => {
    const [text, converted] = [scratch(filesOf(shop)), scratch()];
    if (isConverted) await convertDataset(text, converted);
    dataset = await openDataset(isConverted ? converted : text, { inPlace: true });
  });
  afterAll(() => dataset.close());

  it.each(WITH_ROWS)('%s %j agrees with a plain computation', async (name, given = {}) => {
    const rows = await reportRows(name, dataset, given);
    expect(rows.length).toBeGreaterThan(0);
    expectPlain(rows, name, shop, given);
  });

  it.each(WITHOUT_ROWS)('%s %j has no rows', async (name, given = {}) => {
    expect(await reportRows(name, dataset, given)).toEqual([]);
  });
});

it('counts a tag that a user applied twice only if asked to', async () => {
  const dataset = await opened({
    'ratings.csv': 'userId,movieId,rating,timestamp\n1,1,5,1000000000\n2,1,2,1000000000\n',
    'tags.csv':
      'userId,movieId,tag,timestamp\n1,1,fun,1000000000\n1,1,fun,1000000001\n2,1,fun,1000000000\n',
  });
  expect(await reportRows('tag-sentiment', dataset)).toEqual([
    { tag: 'fun', ratings: 2, avgRating: 3.5 },
  ]);
  expect(await reportRows('tag-sentiment', dataset, { count: 'applications' })).toEqual([
    { tag: 'fun', ratings: 3, avgRating: 4 },
  ]);
});

it('agrees where nothing is liked or tagged, nothing varies and only unrated movies have genres', async () => {
  const shop: Shop = {
    movies: [{ movieId: 1, title: 'Unseen', genres: ['Action'] }],
    ratings: [5, 900000].map((movieId) => ({ userId: 1, movieId, rating: 4, time: 1e9 })),
    tags: [{ userId: 1, movieId: 5, tag: '' }],
    scores: [5, 900000].map((movieId) => ({ movieId, tag: 'action', relevance: 0.25 })),
  };
  const dataset = await opened(filesOf(shop));
  for (const [name, given] of WITH_ROWS) {
    expectPlain(await reportRows(name, dataset, given), name, shop, given);
  }
});

it('finds a large skyline, with its equal points', async () => {
  const random = seededRandom(4);
  const below = (count: number) => Math.floor(count * random());
  // The three measures trade off, so that few movies dominate many.
  const points = indexes(400).map((movieId) => {
    const [count, halfStars] = [1 + below(6), 1 + below(10)];
    return { movieId, count, halfStars, relevance: (17 - count - halfStars + below(4)) / 32 };
  });
  const shop: Shop = {
    ...videoShop(1, false),
    ratings: points.flatMap(({ movieId, count, halfStars }) =>
      indexes(count).map((userId) => ({ userId, movieId, rating: halfStars / 2, time: 1e9 })),
    ),
    scores: points.map(({ movieId, relevance }) => ({ movieId, tag: 'cosy', relevance })),
  };
  const rows = await reportRows('movie-skyline', await opened(filesOf(shop)));
  expect(rows.length).toBeGreaterThan(60);
  expectPlain(rows, 'movie-skyline', shop);
});

it('takes the later of two ratings that stand side by side in a sorted file', async () => {
  const dataset = await opened({ 'ratings.csv': 'user,movie,rating\n1,1,5\n1,1,2\n2,1,3\n' });
  expect(await reportRows('movie-averages', dataset)).toEqual([
    { movieId: 1, title: null, avgRating: 2.5, ratings: 2, avgRelevance: null },
  ]);
});

it('takes a like to be above 8 on a scale of 10, and a movie by its text id', async () => {
  const dataset = await opened({
    'ratings.csv': 'user,movie,rating\nann,a,10\nann,b,8\nbob,b,9\ncy,a,8\n',
    'genome-scores.csv': 'movieId,tagId,relevance\na,1,1\nb,2,1\nnought,1,0\n',
  });
  expect(await reportRows('reverse-nn', dataset, { movieId: 'a' })).toEqual([
    { userId: 'ann', similarity: 1 },
    { userId: 'bob', similarity: 0 },
  ]);
  expect(await reportRows('reverse-nn', dataset, { movieId: 'nought' })).toEqual([]);
});

it('counts genres that differ in letter case as one', async () => {
  const dataset = await opened({
    'ratings.csv': 'user,movie,rating\n1,1,5\n',
    'movies.csv': 'movieId,title,genres\n1,A,war\n2,B,War\n',
    'tags.csv': 'userId,movieId,tag\n1,1,grim\n',
  });
  expect(await reportRows('tag-genre-jaccard', dataset)).toEqual([
    { genre: 'War', tag: 'grim', jaccard: 0.5 },
  ]);
});
