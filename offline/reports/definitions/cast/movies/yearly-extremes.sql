WITH rated AS (
  SELECT *,
    min(rating) OVER (PARTITION BY year) AS lowest,
    max(rating) OVER (PARTITION BY year) AS highest
  FROM cast_movies
  WHERE ratings > 0 AND year BETWEEN :from AND :to
),
extremes AS (
  SELECT 1 AS place, 'lowest' AS kind, * FROM rated WHERE rating = lowest
  UNION ALL SELECT 2, 'highest', * FROM rated WHERE rating = highest
)
SELECT year, kind, movie_id AS movieId, title, rating
FROM extremes
ORDER BY year, place, title NULLS LAST, movieId
