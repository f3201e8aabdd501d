SELECT DISTINCT title_id, person_id
FROM imdb_principals
WHERE category IN ('actor', 'actress', 'self')
