SELECT genre, count(DISTINCT movie_id) AS movies
FROM cast_genres
GROUP BY genre
HAVING count(DISTINCT movie_id) > :minMovies
ORDER BY movies, genre
