WITH leaders AS (
  SELECT person_id, count(DISTINCT title_id) AS titles
  FROM imdb_principals
  WHERE category IN ('actor', 'actress', 'self')
  GROUP BY person_id
  ORDER BY titles DESC, person_id
  LIMIT :n
)
SELECT person_id AS actorId, name, titles
FROM leaders LEFT JOIN imdb_people USING (person_id)
ORDER BY titles DESC, actorId
