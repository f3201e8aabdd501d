-- At the precision of the kernels, so that dot products and profile norms are of the same vectors.
SELECT movie_id, tag_id, CAST(CAST(relevance AS FLOAT) AS DOUBLE) AS score
FROM current_scores
