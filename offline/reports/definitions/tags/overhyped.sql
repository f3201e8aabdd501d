WITH hype AS (
  SELECT movie_id, if(:match = 'mean', avg(relevance), max(relevance)) AS relevance
  FROM current_scores JOIN genome_tags USING (tag_id)
  WHERE array_contains(:tags, tag)
  GROUP BY movie_id
)
SELECT movie_id AS movieId, title, relevance, avg_rating AS avgRating
FROM hype
JOIN movie_ratings USING (movie_id)
LEFT JOIN movies USING (movie_id)
WHERE round(relevance, 9) >= :minRelevance AND round(avg_rating, 9) < :maxRating
ORDER BY movieId
