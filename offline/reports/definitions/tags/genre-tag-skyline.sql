WITH common AS (
  SELECT
    row_number() OVER (ORDER BY genre, tag) AS pair,
    genre,
    tag,
    if(:count = 'movies', rating_by_movies, rating_by_uses) AS avgRating
  FROM genre_tags
  WHERE movies > :minMovies
),
taggers AS (
  SELECT pair, count(DISTINCT user_id) AS users
  FROM tags
  JOIN movie_ratings USING (movie_id)
  JOIN folded_genres USING (movie_id)
  JOIN common USING (genre, tag)
  GROUP BY pair
),
pairs AS (
  SELECT *, round(avgRating, 9) AS rating FROM common JOIN taggers USING (pair)
),
-- Two sorts stand in for comparing all pairs. The frame of a window takes in the row's equals.
compared AS (
  SELECT
    *,
    max(users) OVER (ORDER BY rating DESC) AS most_users_rated_as_well,
    max(rating) OVER (ORDER BY users DESC) AS best_rating_used_as_much
  FROM pairs
)
SELECT genre, tag, avgRating, users
FROM compared
WHERE users = most_users_rated_as_well AND rating = best_rating_used_as_much
ORDER BY genre, tag
