WITH genre_wins AS (
  SELECT genre, count(*) AS wins
  FROM yearly_winners JOIN folded_genres USING (movie_id)
  GROUP BY genre
)
SELECT kind, genre, wins AS count
FROM (
  (SELECT 'least' AS kind, genre, wins FROM genre_wins ORDER BY wins, genre LIMIT 1)
  UNION ALL
  (SELECT 'most' AS kind, genre, wins FROM genre_wins ORDER BY wins DESC, genre LIMIT 1)
)
ORDER BY kind
