SELECT movie_id AS movieId, title, year
FROM cast_movies
WHERE movie_id IN (SELECT movie_id FROM cast_actors WHERE name = :actor)
ORDER BY title NULLS LAST, movieId
