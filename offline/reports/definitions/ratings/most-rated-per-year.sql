SELECT
  yearly_winners.year,
  movie_id AS movieId,
  title,
  regexp_extract_all(coalesce(genres, ''), '[^|]+', 0) AS genres,
  ratings
FROM yearly_winners LEFT JOIN movies USING (movie_id)
ORDER BY yearly_winners.year
