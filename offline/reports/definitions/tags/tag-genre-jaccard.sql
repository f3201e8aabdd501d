WITH genre_sizes AS (
  SELECT genre, count(*) AS in_genre FROM folded_genres GROUP BY genre
),
tag_sizes AS (
  SELECT tag, count(*) AS with_tag FROM movie_tags GROUP BY tag
),
pairs AS (
  SELECT genre, tag, count(*) AS in_both
  FROM movie_tags JOIN folded_genres USING (movie_id)
  GROUP BY genre, tag
)
SELECT genre, tag, in_both / (in_genre + with_tag - in_both) AS jaccard
FROM pairs
JOIN genre_sizes USING (genre)
JOIN tag_sizes USING (tag)
ORDER BY genre, tag
