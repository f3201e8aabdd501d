SELECT name, count(DISTINCT movie_id) AS movies
FROM cast_actors JOIN cast_movies USING (movie_id)
WHERE name IS NOT NULL
GROUP BY name
HAVING min(rating) >= :minRating
ORDER BY movies DESC, name
