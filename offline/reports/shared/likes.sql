SELECT user_id, movie_id
FROM current_ratings
WHERE rating > (SELECT rating FROM like_threshold)
