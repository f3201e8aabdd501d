WITH drifts AS (
  SELECT station, abs(heading - course) AS difference
  FROM checked_positions
  WHERE is_valid OR :keepInvalid
)
SELECT station,
  avg(difference) AS meanAbsDifference,
  avg(least(difference % 360, 360 - difference % 360)) AS meanAngle
FROM drifts
GROUP BY station
ORDER BY station
