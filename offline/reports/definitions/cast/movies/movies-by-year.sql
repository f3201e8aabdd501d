SELECT movie_id AS movieId, title, year, rating
FROM cast_movies
ORDER BY year NULLS LAST, rating DESC NULLS LAST, movieId
