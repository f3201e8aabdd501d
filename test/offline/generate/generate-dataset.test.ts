import { beforeAll, describe, expect, it } from 'vitest';
import type { DatasetSize } from '../../../offline/generate/dataset-size.js';
import { generateDataset } from '../../../offline/generate/generate-dataset.js';
import { scratch } from '../../support/scratch.js';
import { type Query, readGenerated } from './read-generated.js';

describe.each([1e-9, 0.0005, 0.003])('the files at scale %d', (scale) => {
  let size: DatasetSize;
  let query: Query;

  beforeAll(async () => {
    const out = scratch();
    size = await generateDataset({ out, scale });
    query = await readGenerated(out);
  });

  it('have the size that is reported, with no pair or title repeated', async () => {
    const counted = await query(`
      SELECT count(DISTINCT (userId, movieId)) AS ratings, count(DISTINCT userId) AS users,
        (SELECT count(DISTINCT title) FROM movies JOIN links USING (movieId)) AS movies,
        (SELECT count(DISTINCT movieId) FROM genome_scores) AS genomeMovies,
        (SELECT count(DISTINCT (userId, movieId, tag)) FROM tags) AS tagApplications
      FROM ratings`);
    expect(counted).toEqual(size);
  });

  it('hold half stars for known movies, given once the movie is out', async () => {
    const { valid } = await query(`
      SELECT count(*) AS valid
      FROM (SELECT *, year(make_timestamp(timestamp * 1000000)) AS year FROM ratings)
      JOIN movies USING (movieId)
      WHERE rating * 2 IN (1, 2, 3, 4, 5, 6, 7, 8, 9, 10) AND year BETWEEN 1995 AND 2023
        AND year >= regexp_extract(title, ' \\((\\d{4})\\)$', 1)::INT`);
    expect(valid).toBe(size.ratings);
  });

  it('describe every movie, with people who are in several', async () => {
    const { described, directors } = await query(`
      SELECT count_if(description LIKE '%.' AND "cast" LIKE '% %') AS described, count(DISTINCT directors) AS directors
      FROM details JOIN movies USING (movieId)`);
    expect(described).toBe(size.movies);
    expect(directors).toBeLessThan(size.movies);
  });

  it('have tags only by those who rated the movie', async () => {
    const { strays } = await query(
      'SELECT count(*) AS strays FROM tags ANTI JOIN ratings USING (userId, movieId)',
    );
    expect(strays).toBe(0);
  });

  it('have whole genome rows of positive scores', async () => {
    const genome = await query(`
      SELECT count(*) AS scores, count(DISTINCT tag) AS tags,
        count(DISTINCT tag) FILTER (tag IN ('action', 'classic', 'thriller', 'sci-fi')) AS named
      FROM genome_scores JOIN genome_tags USING (tagId) WHERE relevance > 0 AND relevance <= 1`);
    expect(genome).toEqual({ scores: size.genomeMovies * 1128, tags: 1128, named: 4 });
  });

  it('have gaps in the ids, and titles with articles, accents and numerals', async () => {
    const counts = await query(`
      SELECT max(movieId) - count(*) AS gaps, count_if(title LIKE '%, The (%') AS articles,
        count_if(title <> strip_accents(title)) AS accents, count_if(title LIKE '% II%') AS sequels
      FROM movies`);
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(0);
  });
});

describe('the structure of the demo data', () => {
  let query: Query;

  beforeAll(async () => {
    const out = scratch();
    await generateDataset({ out, scale: 0.01 });
    query = await readGenerated(out);
  });

  it('has a heavy tail of users, and about a quarter of likes', async () => {
    const { median, most, likeShare } = await query(`
      SELECT median(n) AS median, max(n) AS most, sum(likes) / sum(n) AS likeShare
      FROM (SELECT count(*) AS n, count_if(rating > 4) AS likes FROM ratings GROUP BY userId)`);
    expect(Math.abs(median - 31)).toBeLessThan(6);
    expect(most).toBeGreaterThan(1000);
    expect(likeShare).toBeCloseTo(0.24, 1);
  });

  it('gives most ratings to a few movies', async () => {
    const { share } = await query(`
      SELECT sum(n) / (SELECT count(*) FROM ratings) AS share
      FROM (SELECT count(*) AS n FROM ratings GROUP BY movieId ORDER BY n DESC LIMIT 500)`);
    expect(share).toBeGreaterThan(0.5);
  });

  it('has a genome that agrees with ratings and genres', async () => {
    const { pearson } = await query(`
      SELECT corr(stars, relevance) AS pearson
      FROM (SELECT movieId, avg(rating) AS stars FROM ratings GROUP BY ALL)
      JOIN (SELECT movieId, avg(relevance) AS relevance FROM genome_scores GROUP BY ALL) USING (movieId)`);
    expect(Math.abs(pearson - 0.48)).toBeLessThan(0.15);
    const { inside, outside } = await query(`
      SELECT avg(relevance) FILTER (genres LIKE '%Sci-Fi%') AS inside,
        avg(relevance) FILTER (genres NOT LIKE '%Sci-Fi%') AS outside
      FROM genome_scores JOIN genome_tags USING (tagId) JOIN movies USING (movieId)
      WHERE tag = 'sci-fi'`);
    expect(inside).toBeGreaterThan(1.5 * outside);
  });

  it('has users who rate higher in the genres that they watch most', async () => {
    const { pearson } = await query(`
      WITH surprises AS (
        SELECT userId, unnest(string_split(genres, '|')) AS genre, surprise
        FROM (SELECT *, rating - avg(rating) OVER (PARTITION BY movieId) AS surprise FROM ratings)
        JOIN movies USING (movieId)
      ), habits AS (
        SELECT userId, genre, count(*) AS n, avg(surprise) AS surprise FROM surprises GROUP BY ALL
      ), leanings AS (
        SELECT n, surprise - avg(surprise) OVER (PARTITION BY userId) AS fondness,
          ln(n / sum(n) OVER (PARTITION BY userId) / sum(n) OVER (PARTITION BY genre)) AS exposure
        FROM habits
      )
      SELECT corr(fondness, exposure) AS pearson FROM leanings WHERE n >= 5`);
    expect(pearson).toBeGreaterThan(0.15);
  });

  it('has sequels that share the audience of the original', async () => {
    const { share } = await query(`
      WITH watched AS (
        SELECT userId, title LIKE '% II (%' OR title LIKE '% II, The (%' AS isSecond,
          regexp_replace(title, '(, The)? \\(\\d+\\)$', '') AS name
        FROM ratings JOIN movies USING (movieId)
      )
      SELECT count(original.userId) / count(*) AS share
      FROM watched sequel LEFT JOIN watched original
        ON original.userId = sequel.userId AND original.name || ' II' = sequel.name
      WHERE sequel.isSecond`);
    expect(share).toBeGreaterThan(0.5);
  });
});
