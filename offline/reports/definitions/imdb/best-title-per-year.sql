WITH ranked AS (
  SELECT start_year AS year, title_id AS titleId, title, rating, votes,
    row_number() OVER (
      PARTITION BY start_year ORDER BY rating DESC, votes DESC NULLS LAST, title_id
    ) AS place
  FROM imdb_titles JOIN imdb_ratings USING (title_id)
  WHERE start_year IS NOT NULL AND rating IS NOT NULL AND coalesce(votes, 0) >= :minVotes
)
SELECT year, titleId, title, rating, votes FROM ranked WHERE place = 1 ORDER BY year DESC
