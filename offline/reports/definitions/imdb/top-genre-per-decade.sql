-- Millions of titles have a few thousand lists of genres, so count first and split after.
WITH lists AS (
  SELECT start_year - start_year % 10 AS decade, genres, count(*) AS titles
  FROM imdb_titles
  WHERE start_year IS NOT NULL
  GROUP BY start_year - start_year % 10, genres
),
counts AS (
  SELECT decade, genre, CAST(sum(titles) AS BIGINT) AS titles
  FROM (SELECT decade, titles, explode(array_distinct(split(replace(genres, ', ', ','), ','))) AS genre FROM lists)
  WHERE genre <> ''
  GROUP BY decade, genre
),
ranked AS (
  SELECT *, row_number() OVER (PARTITION BY decade ORDER BY titles DESC, genre) AS place FROM counts
)
SELECT decade, genre, titles FROM ranked WHERE place = 1 ORDER BY decade DESC
