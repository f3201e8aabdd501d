SELECT station, CAST(timestamp_seconds(time) AS DATE) AS day, count(*) AS positions
FROM checked_positions
WHERE is_valid OR :keepInvalid
GROUP BY station, day
ORDER BY station, day
