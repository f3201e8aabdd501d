WITH own AS (SELECT DISTINCT movie_id FROM cast_actors WHERE name = :actor)
SELECT name
FROM cast_actors JOIN own USING (movie_id)
WHERE name <> :actor
GROUP BY name
HAVING count(DISTINCT movie_id) = (SELECT count(*) FROM own)
ORDER BY name
