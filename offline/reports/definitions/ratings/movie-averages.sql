SELECT
  movie_id AS movieId,
  title,
  coalesce(avg_rating, 0) AS avgRating,
  coalesce(ratings, 0) AS ratings,
  avg_relevance AS avgRelevance
FROM movies
FULL JOIN movie_ratings USING (movie_id)
LEFT JOIN movie_relevance USING (movie_id)
ORDER BY movieId
