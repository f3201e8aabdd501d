SELECT user, movie, CAST(CAST(rating AS FLOAT) AS DOUBLE) AS rating, time, mean AS user_mean
FROM current_ratings JOIN user_means USING (user_id) JOIN movie_numbers USING (movie_id)
