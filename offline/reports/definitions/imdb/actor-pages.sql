WITH careers AS (
  SELECT person_id, count(*) AS titles, min(start_year) AS firstYear,
    max(coalesce(end_year, start_year)) AS lastYear, avg(rating) AS avgRating
  FROM acting_roles LEFT JOIN imdb_titles USING (title_id) LEFT JOIN imdb_ratings USING (title_id)
  GROUP BY person_id
),
actors AS (
  SELECT careers.*, name, coalesce(death_year, :asOf) - birth_year AS age,
    birth_year - birth_year % 10 AS decade
  FROM careers LEFT JOIN imdb_people USING (person_id)
),
peers AS (
  SELECT decade, name,
    row_number() OVER (PARTITION BY decade ORDER BY titles DESC, person_id) AS place
  FROM actors
  WHERE decade IS NOT NULL
),
generations AS (
  SELECT decade,
    transform(sort_array(collect_list(struct(place, name))), peer -> peer.name) AS generation
  FROM peers
  WHERE place <= 10
  GROUP BY decade
)
SELECT person_id AS actorId, name, age, titles, firstYear, lastYear, avgRating,
  coalesce(hits, array()) AS hits,
  coalesce(generation, array()) AS generation,
  coalesce(friends, array()) AS friends
FROM actors
LEFT JOIN generations USING (decade)
LEFT JOIN actor_hits USING (person_id)
LEFT JOIN actor_friends USING (person_id)
WHERE :actorId IS NULL OR person_id = :actorId
ORDER BY actorId
