WITH wanted AS (
  SELECT DISTINCT lower(genre) AS genre FROM (SELECT explode(:genres) AS genre)
),
matches AS (
  SELECT movie_id, count(*) AS genres_matched
  FROM movie_genres JOIN wanted ON lower(movie_genres.genre) = wanted.genre
  GROUP BY movie_id
)
SELECT movie_id AS movieId, title, regexp_extract_all(genres, '[^|]+', 0) AS genres
FROM matches JOIN movies USING (movie_id)
WHERE :match = 'any' OR genres_matched = (SELECT count(*) FROM wanted)
ORDER BY movieId
