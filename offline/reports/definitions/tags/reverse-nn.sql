SELECT user_id AS userId, similarity
FROM user_similarities
ORDER BY round(similarity, 9) DESC, userId
