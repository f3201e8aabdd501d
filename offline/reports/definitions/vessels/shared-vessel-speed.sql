WITH sightings AS (
  SELECT mmsi, CAST(timestamp_seconds(time) AS DATE) AS day,
    count(*) AS positions, count(speed) AS speeds, sum(speed) AS total
  FROM checked_positions
  WHERE (is_valid OR :keepInvalid)
    AND station IN (SELECT try_cast(given AS DOUBLE) FROM (SELECT explode(:stations) AS given))
  GROUP BY mmsi, day, station
),
paired AS (
  SELECT *, sum(positions) OVER (PARTITION BY mmsi, day) - positions AS at_other_station
  FROM sightings
),
-- A position is in as many pairs as the other station has positions.
weighted AS (
  SELECT *, CASE WHEN :weight = 'pairs' THEN at_other_station ELSE 1 END AS weight
  FROM paired
  WHERE at_other_station > 0
)
SELECT sum(total * weight) / nullif(sum(speeds * weight), 0) AS avgSpeed,
  CAST(coalesce(sum(positions), 0) AS BIGINT) AS positions
FROM weighted
