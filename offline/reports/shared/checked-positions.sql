-- AIS says "not available" with a heading of 511.
SELECT *,
  CAST(timestamp_seconds(time) AS DATE) AS day,
  coalesce(heading BETWEEN 0 AND 360 AND course BETWEEN 0 AND 360, false) AS is_valid
FROM positions
