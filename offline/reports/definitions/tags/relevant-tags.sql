WITH relevant AS (
  SELECT tag_id, count(*) AS movies, avg(relevance) AS avgRelevance
  FROM current_scores
  WHERE relevance > :minRelevance
  GROUP BY tag_id
)
SELECT tag, movies, avgRelevance
FROM relevant LEFT JOIN genome_tags USING (tag_id)
WHERE movies > :minMovies AND round(avgRelevance, 9) > :minAverage
ORDER BY tag NULLS LAST, tag_id
