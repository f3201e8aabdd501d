SELECT
  user_id AS userId,
  similarity,
  row_number() OVER (ORDER BY round(similarity, 9) DESC, user_id) AS rank
FROM user_similarities
ORDER BY rank
LIMIT :k
