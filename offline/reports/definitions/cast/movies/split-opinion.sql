WITH disputed AS (
  SELECT movie_id
  FROM cast_tags JOIN cast_tag_names USING (tag_id)
  GROUP BY movie_id
  HAVING bool_or(contains(tag, :positive)) AND bool_or(contains(tag, :negative))
)
SELECT movie_id AS movieId, title
FROM cast_movies JOIN disputed USING (movie_id)
ORDER BY title NULLS LAST, movieId
