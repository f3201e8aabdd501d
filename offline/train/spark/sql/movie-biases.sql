-- Alternating means, each shrunk by the penalty: movies, then users, then movies again.
WITH first_biases AS (
  SELECT movie, sum(rating - :mean) / (count(*) + :biasPenalty) AS bias
  FROM numbered_ratings
  GROUP BY movie
),
without_users AS (
  SELECT movie, rating - :mean
    - sum(rating - :mean - bias) OVER own / (count(*) OVER own + :biasPenalty) AS rest
  FROM numbered_ratings JOIN first_biases USING (movie)
  WINDOW own AS (PARTITION BY user)
)
SELECT movie, CAST(sum(rest) / (count(*) + :biasPenalty) AS FLOAT) AS bias
FROM without_users
GROUP BY movie
