SELECT mmsi, count(*) AS positions
FROM checked_positions
WHERE is_valid OR :keepInvalid
GROUP BY mmsi
ORDER BY positions DESC, mmsi
LIMIT :n
