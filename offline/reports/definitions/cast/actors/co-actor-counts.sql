-- Numbers stand for the names, since there are some fifty pairs for each row.
WITH roles AS (
  SELECT movie_id, name, dense_rank() OVER (ORDER BY name) AS actor
  FROM cast_actors
  WHERE name IS NOT NULL
),
casts AS (SELECT movie_id, collect_list(actor) AS actors FROM roles GROUP BY movie_id)
SELECT name, size(array_distinct(flatten(collect_list(actors)))) - 1 AS coActors
FROM roles JOIN casts USING (movie_id)
WHERE :actor IS NULL OR name = :actor
GROUP BY name
ORDER BY coActors DESC, name
