SELECT name, min(year) AS firstYear, max(year) AS lastYear, max(year) - min(year) AS years
FROM cast_actors JOIN cast_movies USING (movie_id)
WHERE name IS NOT NULL
GROUP BY name
ORDER BY years DESC NULLS LAST, name
