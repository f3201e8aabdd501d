-- Each event with the events near it. `gaps` has a weight for each place from -:before to :after.
SELECT movie, movies[step + gap] AS other,
  sum(gaps[gap + CAST(:before AS INTEGER)] / if(:perUser = 1, least(size(movies), :before + :after), 1)) AS total
FROM (SELECT /*+ BROADCAST(gap_weights) */ * FROM sequences CROSS JOIN gap_weights)
LATERAL VIEW posexplode(movies) AS step, movie
LATERAL VIEW explode(sequence(
  greatest(-CAST(:before AS INTEGER), -step),
  least(CAST(:after AS INTEGER), size(movies) - 1 - step))) AS gap
WHERE gap <> 0
GROUP BY 1, 2
