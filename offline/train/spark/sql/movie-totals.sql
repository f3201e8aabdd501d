-- A deviation is a share of the room between the user's mean and the end of the scale.
SELECT movie, count(*) AS count, sum(rating) AS sum,
  avg(CASE
    WHEN rating > user_mean THEN coalesce(try_divide(rating - user_mean, :high - user_mean), 0)
    WHEN rating < user_mean THEN coalesce(try_divide(rating - user_mean, user_mean - :low), 0)
    ELSE 0 END) AS deviation
FROM numbered_ratings
GROUP BY movie
