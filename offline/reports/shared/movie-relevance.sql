SELECT movie_id, avg(relevance) AS avg_relevance
FROM current_scores
GROUP BY movie_id
