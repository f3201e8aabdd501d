SELECT tag, count(*) AS ratings, avg(rating) AS avgRating
FROM current_ratings
JOIN (SELECT DISTINCT user_id, movie_id, tag FROM tags WHERE tag <> '') AS applied
  USING (user_id, movie_id)
GROUP BY tag
ORDER BY tag
