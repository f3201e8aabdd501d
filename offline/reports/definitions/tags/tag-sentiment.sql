-- Few users tag, so a look-up of the user spares most ratings the far larger join.
WITH taggers_ratings AS (
  SELECT user_id, movie_id, rating FROM current_ratings WHERE user_id IN (SELECT user_id FROM tags)
),
applied AS (
  SELECT DISTINCT user_id, movie_id, tag FROM tags WHERE tag <> '' AND :count = 'movies'
  UNION ALL
  SELECT user_id, movie_id, tag FROM tags WHERE tag <> '' AND :count = 'applications'
)
SELECT tag, count(*) AS ratings, avg(rating) AS avgRating
FROM taggers_ratings JOIN applied USING (user_id, movie_id)
GROUP BY tag
ORDER BY tag
