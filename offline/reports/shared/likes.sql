SELECT user_id, movie_id
FROM current_ratings
WHERE rating > (SELECT round(0.8 * greatest(max(rating), 5), 9) FROM ratings)
