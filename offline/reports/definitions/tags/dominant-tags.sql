SELECT genre, tag, uses, if(:count = 'movies', rating_by_movies, rating_by_uses) AS avgRating
FROM (
  SELECT *, row_number() OVER (PARTITION BY genre ORDER BY uses DESC, tag) AS place
  FROM genre_tags
)
WHERE place = 1
ORDER BY genre
