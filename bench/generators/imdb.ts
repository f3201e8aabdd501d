import type { Generator } from './generate.js';

const TSV = String.raw`DELIMITER '\t', NULLSTR '\N', HEADER`;
const GENRES = `['Drama', 'Comedy', 'Talk-Show', 'Short', 'Documentary', 'Romance', 'News', 'Family',
  'Reality-TV', 'Animation', 'Crime', 'Action', 'Music', 'Adventure', 'Game-Show', 'Sport']`;

/**
 * 8 M titles, 45 M credits and 11 M names. As in the dumps, most titles are episodes, whose first
 * credits go to the regulars of their series; 58% of credits are for acting; 14% of titles are
 * rated; and few people have a year of birth.
 */
export const imdb: Generator = {
  name: 'imdb',
  sql(scale, to) {
    const [titles, people, series] = [8e6, 11e6, 2e5].map((size) => Math.round(size * scale));
    return `
      CREATE MACRO code(prefix, number) AS prefix || CASE WHEN number < 10000000
        THEN lpad(number::VARCHAR, 7, '0') ELSE number::VARCHAR END;
      CREATE MACRO genre(key, salt) AS ${GENRES}[1 + zipf(key, salt, 16, 2)];
      CREATE VIEW titles AS
      SELECT i, code('tt', 1 + i * 2) AS tconst,
        CASE WHEN uniform(i, 'episode') < 0.72 THEN zipf(i // 8, 'series', ${series}, ${100 * scale}) END AS series
      FROM range(${titles}) AS rows(i);

      COPY (
        SELECT tconst, CASE WHEN series IS NULL THEN 'movie' ELSE 'tvEpisode' END AS titleType,
          CASE WHEN i % 2000 = 0 THEN '"Quoted" ' ELSE '' END || 'Made-up title ' || i AS primaryTitle,
          primaryTitle AS originalTitle, 0 AS isAdult,
          CASE WHEN uniform(i, 'dated') < 0.89 THEN 2021 - zipf(i, 'year', 125, 4) END AS startYear,
          CASE WHEN uniform(i, 'ended') < 0.01 THEN startYear + pick(i, 'run', 6) END AS endYear,
          CASE WHEN uniform(i, 'timed') < 0.3 THEN 5 + pick(i, 'minutes', 120) END AS runtimeMinutes,
          CASE WHEN uniform(i, 'sorted') < 0.92 THEN concat_ws(',', genre(i, 'first'),
            nullif(CASE WHEN i % 2 = 0 THEN genre(i, 'second') END, genre(i, 'first'))) END AS genres
        FROM titles
      ) ${to('title.basics.tsv', TSV)};

      COPY (
        SELECT tconst, (10 - 9 * uniform(i, 'a') * sqrt(uniform(i, 'b')))::DECIMAL(3, 1) AS averageRating,
          least(2500000, 5 / pow(1 - uniform(i, 'votes'), 1.6))::INTEGER AS numVotes
        FROM titles WHERE uniform(i, 'rated') < 0.14
      ) ${to('title.ratings.tsv', TSV)};

      COPY (
        SELECT tconst, ordering, code('nm', 1 + 7919 * person % ${people}) AS nconst,
          CASE WHEN NOT acts THEN ['director', 'writer', 'producer', 'composer'][1 + person % 4]
            ELSE ['actor', 'actress', 'self'][1 + person % 3] END AS category,
          CASE WHEN category = 'producer' THEN category END AS job,
          CASE WHEN acts THEN '["Character ' || ordering || '"]' END AS characters
        FROM (
          SELECT tconst, ordering, uniform(seat, 'acts') < 0.58 AS acts,
            zipf(seat, 'person', ${people / 2}, ${1e5 * scale}) * 2 + acts::INTEGER AS person
          FROM (
            SELECT *, CASE WHEN series IS NOT NULL AND ordering <= 5
              THEN -(series * 16 + ordering) ELSE i * 16 + ordering END AS seat
            FROM (SELECT *, unnest(range(1, 2 + least(9, pick(i, 'credits', 10.3)))) AS ordering FROM titles)))
      ) ${to('title.principals.tsv', TSV)};

      COPY (
        SELECT code('nm', 1 + i) AS nconst, 'Person number ' || i AS primaryName,
          CASE WHEN uniform(i, 'born') < 0.05 THEN 2010 - zipf(i, 'age', 150, 60) END AS birthYear,
          CASE WHEN birthYear < 1935 THEN birthYear + 40 + pick(i, 'life', 46) END AS deathYear,
          'actor' AS primaryProfession, code('tt', 1 + pick(i, 'known', ${titles}) * 2) AS knownForTitles
        FROM range(${people}) AS rows(i)
      ) ${to('name.basics.tsv', TSV)};`;
  },
};
