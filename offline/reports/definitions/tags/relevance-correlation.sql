-- Not corr(): where a measure does not vary, engines give NaN or an error, and this gives null.
SELECT
  CASE WHEN round(rating_spread, 9) > 0 AND round(relevance_spread, 9) > 0
    THEN covariance / (rating_spread * relevance_spread)
  END AS pearson,
  movies
FROM (
  SELECT
    covar_pop(avg_rating, avg_relevance) AS covariance,
    stddev_pop(avg_rating) AS rating_spread,
    stddev_pop(avg_relevance) AS relevance_spread,
    count(*) AS movies
  FROM movie_ratings JOIN movie_relevance USING (movie_id)
)
