WITH pairs AS (
  SELECT
    genre,
    tag,
    if(:count = 'movies', movies, uses) AS movies,
    if(:count = 'movies', rating_by_movies, rating_by_uses) AS avgRating
  FROM genre_tags
)
SELECT genre, tag, movies, avgRating
FROM pairs
WHERE movies > :minMovies AND round(avgRating, 9) > :minRating
ORDER BY round(avgRating, 9) DESC, genre, tag
