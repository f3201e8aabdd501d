-- In this order, a movie is dominated just if one ahead of it has at least its rating and relevance.
WITH points AS (
  SELECT *, dense_rank() OVER (ORDER BY ratings DESC, rating DESC, relevance DESC) - 1 AS place
  FROM (
    SELECT *, round(avg_rating, 9) AS rating, round(avg_relevance, 9) AS relevance
    FROM movie_ratings JOIN movie_relevance USING (movie_id)
  )
),
-- Cut the order into blocks of 2, of 4, of 8 and so on. Any two places lie in opposite halves of
-- one block, so it is enough to hold each back half against its front half: n log n rows in all.
halves AS (
  SELECT points.*, half, floor(place / (2 * half)) AS block, place % (2 * half) < half AS is_front
  FROM points
  CROSS JOIN (SELECT CAST(power(2, exponent) AS BIGINT) AS half FROM range(32) AS powers(exponent)) AS sizes
  WHERE half <= (SELECT max(place) FROM points)
),
dominated AS (
  SELECT movie_id
  FROM (
    SELECT
      *,
      max(CASE WHEN is_front THEN relevance END)
        OVER (PARTITION BY half, block ORDER BY rating DESC) AS rival_relevance
    FROM halves
  )
  WHERE NOT is_front AND rival_relevance >= relevance
)
SELECT movie_id AS movieId, title, avg_rating AS avgRating, ratings, avg_relevance AS avgRelevance
FROM points
ANTI JOIN dominated USING (movie_id)
LEFT JOIN movies USING (movie_id)
ORDER BY movieId
