SELECT year, movie_id, ratings
FROM (
  SELECT *, row_number() OVER (PARTITION BY year ORDER BY ratings DESC, movie_id DESC) AS place
  FROM yearly_ratings
)
WHERE place = 1
