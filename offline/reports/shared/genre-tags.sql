-- Each genre and tag over the rated movies that have both, with the rating weighted either way.
SELECT
  genre,
  tag,
  count(*) AS movies,
  CAST(sum(uses) AS BIGINT) AS uses,
  avg(avg_rating) AS rating_by_movies,
  sum(avg_rating * uses) / sum(uses) AS rating_by_uses
FROM movie_tags
JOIN movie_ratings USING (movie_id)
JOIN folded_genres USING (movie_id)
GROUP BY genre, tag
