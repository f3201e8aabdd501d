-- A profile is a mean of genome rows g, so its cosine to q is Σ (g · q) / (|Σ g| · |q|), over the
-- liked movies. That takes one pass over the genome and one over the likes.
WITH target AS (
  SELECT tag_id, score / sqrt(sum(score * score) OVER ()) AS weight
  FROM tag_vectors
  WHERE movie_id = :movieId AND score <> 0
),
movie_products AS (
  SELECT movie_id, sum(score * weight) AS product
  FROM tag_vectors JOIN target USING (tag_id)
  GROUP BY movie_id
),
user_products AS (
  SELECT user_id, sum(product) AS product
  FROM likes JOIN movie_products USING (movie_id)
  GROUP BY user_id
)
SELECT user_id, coalesce(product, 0) / norm AS similarity
FROM profile_norms LEFT JOIN user_products USING (user_id)
WHERE EXISTS (SELECT 1 FROM target)
