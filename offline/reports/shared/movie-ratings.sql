SELECT movie_id, count(*) AS ratings, avg(rating) AS avg_rating
FROM current_ratings
GROUP BY movie_id
