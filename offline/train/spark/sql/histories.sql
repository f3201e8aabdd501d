-- A share of the users, drawn by a hash so that a retried task draws the same ones.
SELECT user, entries.movie AS movies, entries.rating AS ratings, entries.time AS times, entries.rank AS ranks,
  entries.kind AS kinds
FROM (
  SELECT user,
    sort_array(collect_list(struct(movie, CAST(rating AS FLOAT) AS rating, coalesce(time, 0) AS time, rank, kind))) AS entries
  FROM numbered_events
  WHERE pmod(xxhash64(user, :seed), 1000000) < :share * 1000000
  GROUP BY user
)
ORDER BY user
