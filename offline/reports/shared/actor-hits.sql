WITH ranked AS (
  SELECT person_id, title_id AS titleId, rating,
    row_number() OVER (PARTITION BY person_id ORDER BY rating DESC, title_id) AS place
  FROM acting_roles JOIN imdb_ratings USING (title_id)
  WHERE rating IS NOT NULL AND (:actorId IS NULL OR person_id = :actorId)
),
best AS (
  SELECT person_id, place, struct(titleId, title, rating) AS hit
  FROM ranked LEFT JOIN imdb_titles ON title_id = titleId
  WHERE place <= 10
)
SELECT person_id, transform(sort_array(collect_list(struct(place, hit))), entry -> entry.hit) AS hits
FROM best
GROUP BY person_id
