SELECT own.person_id, sort_array(collect_set(other.person_id)) AS friends
FROM acting_roles AS own
JOIN acting_roles AS other ON other.title_id = own.title_id AND other.person_id <> own.person_id
WHERE :actorId IS NULL OR own.person_id = :actorId
GROUP BY own.person_id
