-- Ratings are held as float32, here as on one machine.
SELECT user_id, CAST(row_number() OVER (ORDER BY user_id) - 1 AS INTEGER) AS user, mean
FROM (SELECT user_id, avg(CAST(rating AS FLOAT)) AS mean FROM current_ratings GROUP BY user_id)
