import { beforeAll, describe, expect, it } from 'vitest';
import { generateDataset } from '../../../offline/generate/generate-dataset.js';
import { scratch } from '../../support/scratch.js';
import { type Query, readGenerated } from './read-generated.js';

/** Only what a reader of the files could work out. */
const VIEWS = `
  WITH films AS (
    SELECT movieId, title, genres, regexp_extract(title, '\\((\\d{4})\\)$', 1)::INT AS year,
      regexp_replace(title, '( (II|III|IV|V)(: .*?)?)?(, The)? \\(\\d{4}\\)$', '') AS series,
      list_position(['', 'II', 'III', 'IV', 'V'], regexp_extract(title, ' (II|III|IV|V)[:, ]', 1)) AS part
    FROM movies
  ), events AS (
    SELECT *, year(make_timestamp(timestamp * 1000000)) - year AS age,
      row_number() OVER own AS place, timestamp - lag(timestamp) OVER own AS pause,
      lag(genres) OVER own AS lastGenres, lag(series) OVER own AS lastSeries
    FROM ratings JOIN films USING (movieId)
    WINDOW own AS (PARTITION BY userId ORDER BY timestamp)
  ), steps AS (
    SELECT earlier.movieId AS earlierId, later.movieId AS laterId, later.year - earlier.year AS years,
      later.genres = earlier.genres AS sameGenres, later.part, later.title
    FROM films later LEFT JOIN films earlier
      ON earlier.series = later.series AND earlier.part + 1 = later.part
    WHERE later.part > 1
  )`;

let query: Query;

beforeAll(async () => {
  const out = scratch();
  await generateDataset({ out, scale: 0.01 });
  const queryFiles = await readGenerated(out);
  query = (sql) => queryFiles(`${VIEWS} ${sql}`);
});

it('keeps the ratings in order of user and movie', async () => {
  const { misplaced } = await query(`
    SELECT count_if(pair <= before) AS misplaced
    FROM (SELECT [userId, movieId] AS pair, lag([userId, movieId]) OVER (ORDER BY rowid) AS before FROM ratings)`);
  expect(misplaced).toBe(0);
});

describe('a series', () => {
  it('has numbered parts of later years and the same genres, subtitled from the third', async () => {
    const { sequels, orderly, subtitled } = await query(`
      SELECT count(*) AS sequels, count_if(title LIKE '% III: %') AS subtitled,
        count_if(years > 0 AND sameGenres AND (part > 2) = (title LIKE '%: %')) AS orderly
      FROM steps`);
    expect(sequels).toBeGreaterThan(200);
    expect(orderly).toBe(sequels);
    expect(subtitled).toBeGreaterThan(10);
  });

  it('has parts that are alike in the genome', async () => {
    const { related, unrelated } = await query(`,
      vectors AS (SELECT movieId, list(relevance ORDER BY tagId) AS vector FROM genome_scores GROUP BY ALL),
      known AS (
        SELECT laterId, a.vector AS earlier, b.vector AS later
        FROM steps JOIN vectors a ON a.movieId = earlierId JOIN vectors b ON b.movieId = laterId
      )
      SELECT avg(list_cosine_distance(a.earlier, b.later)) FILTER (a.laterId = b.laterId) AS related,
        avg(list_cosine_distance(a.earlier, b.later)) FILTER (a.laterId <> b.laterId) AS unrelated
      FROM known a, known b`);
    expect(related).toBeLessThan(0.6 * unrelated);
  });

  it('is watched in order, the next part soon after the last', async () => {
    const { soon, backwards } = await query(`
      SELECT count_if(b.place - a.place BETWEEN 1 AND 3) / count(*) AS soon,
        count_if(b.place < a.place) / count(*) AS backwards
      FROM steps JOIN events a ON a.movieId = earlierId
      LEFT JOIN events b ON b.movieId = laterId AND b.userId = a.userId
      WHERE a.age > years`);
    expect(soon).toBeGreaterThan(0.4);
    expect(backwards).toBeLessThan(soon / 4);
  });
});

describe('a visit', () => {
  it('has several ratings within an hour, and hours of silence after it', async () => {
    const visits = await query(`
      SELECT median(size) AS size, max(seconds) AS longest, min(silence) AS shortestSilence,
        median(silence) AS silence, count(DISTINCT userId) FILTER (visit > 1) / count(DISTINCT userId) AS returners
      FROM (
        SELECT userId, visit, count(*) AS size, max(timestamp) - min(timestamp) AS seconds,
          max(pause) FILTER (pause > 3600) AS silence
        FROM (SELECT *, count_if(coalesce(pause > 3600, true)) OVER (PARTITION BY userId ORDER BY place) AS visit FROM events)
        GROUP BY ALL
      )`);
    expect(visits.size).toBeGreaterThanOrEqual(4);
    expect(visits.longest).toBeLessThan(3600);
    expect(visits.shortestSilence).toBeGreaterThan(4 * 3600);
    expect(visits.silence).toBeGreaterThan(2 * 86_400);
    expect(visits.returners).toBeGreaterThan(0.5);
  });

  it('has ratings in a definite order', async () => {
    expect(await query('SELECT min(pause) AS pause FROM events')).toEqual({ pause: 1 });
  });

  it('has related movies next to each other, even apart from series', async () => {
    const { within, across } = await query(`
      SELECT avg((genres = lastGenres)::INT) FILTER (pause < 3600) AS within,
        avg((genres = lastGenres)::INT) FILTER (pause > 3600) AS across
      FROM events WHERE series <> lastSeries`);
    expect(within).toBeGreaterThan(1.5 * across);
  });
});

it('has new movies that surge, and then fade to a lasting audience', async () => {
  const byAge = await query(`
    SELECT count_if(age < 0) AS unreleased, count_if(age IN (0, 1)) AS fresh,
      count_if(age IN (2, 3)) AS fading, count_if(age IN (8, 9)) AS old
    FROM events WHERE year BETWEEN 1997 AND 2012`);
  expect(byAge.unreleased).toBe(0);
  expect(byAge.fresh).toBeGreaterThan(2 * byAge.fading);
  expect(byAge.fading).toBeGreaterThan(byAge.old);
  expect(byAge.old).toBeGreaterThan(byAge.fresh / 20);
});
