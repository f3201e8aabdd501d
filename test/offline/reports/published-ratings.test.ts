import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Dataset, openDataset } from '../../../offline/datasets/open-dataset.js';
import { reportRows } from '../../support/report-rows.js';
import { lacks, realData } from '../../support/real-data.js';

/** Runs reports on a real data set, which stays open for the suite. */
function reportsOn(...path: string[]) {
  let dataset: Dataset;
  beforeAll(async () => {
    dataset = await openDataset(realData(...path), { inPlace: true });
  });
  afterAll(() => dataset.close());
  return (name: string, given?: Record<string, string>) => reportRows(name, dataset, given);
}

describe.skipIf(lacks('piped')).each(['small', 'medium'])('the piped data set, %s', (size) => {
  const report = reportsOn('piped', size);
  const published = () => JSON.parse(readFileSync(realData('piped', 'expected.json'), 'utf8'));

  it('has the published movies rated per year', async () => {
    const rows = await report('movies-rated-per-year');
    expect(rows.map(({ year, movies }) => [year, movies])).toEqual(
      published()[size].moviesRatedPerYear,
    );
  });

  it('has the published most rated movies, and their genres', async () => {
    const rows = await report('most-rated-per-year');
    const { mostRatedPerYear, mostRatedGenresPerYear } = published()[size];
    expect(rows.map(({ year, title }) => [year, title])).toEqual(mostRatedPerYear);
    expect(rows.map(({ year, genres }) => [year, genres])).toEqual(mostRatedGenresPerYear);
  });

  it('has the published extreme genres', async () => {
    const rows = await report('genre-extremes');
    expect(
      Object.fromEntries(rows.map(({ kind, genre, count }) => [kind, [genre, count]])),
    ).toEqual(published()[size].genreExtremes);
  });

  it('has the published IMAX titles', async () => {
    const rows = await report('movies-by-genre', { genres: 'IMAX' });
    expect(rows.map(({ title }) => title).sort()).toEqual(published()[size].imaxTitles.sort());
  });

  it('has the published keyword averages', async () => {
    for (const { keywords, expected } of published()[size].keywordAverages) {
      const [{ average }] = await report('keyword-average', { keywords: keywords.join(',') });
      expect(Math.abs(Number(average) - expected)).toBeLessThan(published().tolerance);
    }
  });
});

describe.skipIf(lacks('piped'))('the movie averages of the piped data set', () => {
  const report = reportsOn('piped', 'medium');

  it('are the published ones', async () => {
    const lines = readFileSync(realData('piped', 'medium-averages.csv'), 'utf8').trim().split('\n');
    const rows = await report('movie-averages');
    // Some titles occur twice, so each side is sorted whole.
    const line = (title: unknown, average: unknown) =>
      `${String(title).trim()}|${Number(average).toFixed(9)}`;
    expect(rows.map(({ title, avgRating }) => line(title, avgRating)).sort()).toEqual(
      lines.map((text) => line(...(text.split('|') as [string, string]))).sort(),
    );
  });
});

describe.skipIf(lacks('ml-latest'))('ml-latest of July 2023', () => {
  const report = reportsOn('ml-latest');

  it('has the published correlation', async () => {
    expect(await report('relevance-correlation')).toEqual([
      { pearson: expect.closeTo(0.48338683, 7), movies: 16_376 },
    ]);
  });

  it.each([
    ['relevant-tags', {}, 232],
    ['relevant-tags', { minRelevance: '0.8' }, 448],
    ['relevant-tags', { minRelevance: '0.5' }, 59],
    ['movie-skyline', {}, 10],
    ['overhyped', {}, 0],
  ])('gives %s %j %d rows', async (name, given, count) => {
    expect(await report(name, given)).toHaveLength(count);
  });

  it('has the published audience for movie 79132', async () => {
    const rows = await report('reverse-nn', { movieId: '79132' });
    expect(rows).toHaveLength(305_613);
    expect(rows.find(({ userId }) => userId === 174379)?.similarity).toBeCloseTo(0.85645988, 6);
  });

  it('has the published dominant tag of Sci-Fi', async () => {
    const rows = await report('dominant-tags', { count: 'applications' });
    expect(rows.find(({ genre }) => genre === 'Sci-Fi')).toMatchObject({
      tag: 'sci-fi',
      avgRating: expect.closeTo(3.67506322, 7),
    });
  });
});
