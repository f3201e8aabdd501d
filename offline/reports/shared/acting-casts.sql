-- One text for each cast: collecting these is twice as fast as collecting every id in them.
SELECT title_id, string_agg(person_id, ' ') AS ids
FROM imdb_principals
WHERE category IN ('actor', 'actress', 'self')
GROUP BY title_id
