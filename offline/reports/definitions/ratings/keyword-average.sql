WITH wanted AS (
  SELECT DISTINCT lower(keyword) AS keyword FROM (SELECT explode(:keywords) AS keyword)
),
matches AS (
  SELECT movie_id, count(*) AS keywords_matched
  FROM movie_genres JOIN wanted ON lower(genre) = keyword
  GROUP BY movie_id
)
SELECT
  CASE WHEN count(*) = 0 THEN -1 ELSE coalesce(avg(avg_rating), 0) END AS average,
  count(avg_rating) AS movies
FROM matches LEFT JOIN movie_ratings USING (movie_id)
WHERE keywords_matched = (SELECT count(*) FROM wanted)
