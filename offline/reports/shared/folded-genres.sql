-- Genres that differ only in letter case are one, under the first of their spellings.
SELECT movie_id, min(genre) OVER (PARTITION BY lower(genre)) AS genre
FROM movie_genres
