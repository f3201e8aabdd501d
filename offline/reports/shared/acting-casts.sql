-- One text for each cast: collecting these is twice as fast as collecting every id in them.
SELECT title_id, string_agg(person_id, ' ') AS ids
FROM acting_roles
GROUP BY title_id
