SELECT year(timestamp_seconds(time)) AS year, movie_id, count(*) AS ratings
FROM current_ratings
WHERE time IS NOT NULL
GROUP BY 1, 2
