-- AIS says "not available" with a heading of 511.
SELECT *,
  coalesce(heading BETWEEN 0 AND 360 AND course BETWEEN 0 AND 360, false) AS is_valid
FROM positions
