WITH careers AS (
  SELECT max(rating) AS best, min(rating) AS worst
  FROM cast_actors JOIN cast_movies USING (movie_id)
  WHERE name IS NOT NULL
  GROUP BY name
)
SELECT
  count(*) FILTER (WHERE best >= :minRating) AS high,
  count(*) FILTER (WHERE worst < :minRating) AS low,
  count(*) FILTER (WHERE worst >= :minRating) AS noFlop
FROM careers
