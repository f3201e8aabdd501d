WITH own AS (SELECT DISTINCT movie_id FROM cast_actors WHERE name = :actor),
roles AS (
  SELECT DISTINCT movie_id, name FROM cast_actors JOIN own USING (movie_id) WHERE name IS NOT NULL
),
counts AS (
  SELECT count(DISTINCT name) AS actors, count(DISTINCT movie_id) AS movies, count(*) AS listed
  FROM roles
)
SELECT actors AS coActors, actors * movies AS combinations, actors * movies - listed AS missing
FROM counts
