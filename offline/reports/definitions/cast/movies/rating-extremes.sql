WITH rated AS (
  SELECT *,
    ratings = max(ratings) OVER () AS is_most_rated,
    rating = max(rating) OVER () AS is_highest,
    rating = min(rating) OVER () AS is_lowest
  FROM cast_movies
  WHERE ratings > 0
),
extremes AS (
  SELECT 1 AS place, 'most-rated' AS kind, * FROM rated WHERE is_most_rated
  UNION ALL SELECT 2, 'highest', * FROM rated WHERE is_highest
  UNION ALL SELECT 3, 'lowest', * FROM rated WHERE is_lowest
  UNION ALL SELECT 4, 'most-rated-and-highest', * FROM rated WHERE is_most_rated AND is_highest
  UNION ALL SELECT 5, 'most-rated-and-lowest', * FROM rated WHERE is_most_rated AND is_lowest
)
SELECT kind, movie_id AS movieId, title, year, rating, ratings
FROM extremes
ORDER BY place, movieId
