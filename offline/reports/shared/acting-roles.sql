SELECT title_id, explode(array_distinct(split(ids, ' '))) AS person_id
FROM acting_casts
