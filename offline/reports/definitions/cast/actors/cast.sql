SELECT DISTINCT name
FROM cast_actors JOIN cast_movies USING (movie_id)
WHERE title = :title AND name IS NOT NULL
ORDER BY name
