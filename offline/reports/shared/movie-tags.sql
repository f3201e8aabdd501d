SELECT movie_id, tag, count(*) AS uses
FROM tags
WHERE tag <> ''
GROUP BY movie_id, tag
