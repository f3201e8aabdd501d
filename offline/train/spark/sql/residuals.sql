-- MLlib fits no mean and no biases, so both are subtracted first.
SELECT user, movie AS item, CAST(rest - sum(rest) OVER own / (count(*) OVER own + :biasPenalty) AS FLOAT) AS rating
FROM (SELECT user, movie, rating - :mean - bias AS rest FROM numbered_ratings JOIN movie_biases USING (movie))
WINDOW own AS (PARTITION BY user)
