SELECT person_id,
  sort_array(array_remove(array_distinct(split(string_agg(ids, ' '), ' ')), person_id)) AS friends
FROM acting_roles JOIN acting_casts USING (title_id)
WHERE :actorId IS NULL OR person_id = :actorId
GROUP BY person_id
