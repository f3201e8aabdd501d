WITH target AS (
  SELECT * FROM cast_movies WHERE movie_id = :movieId OR title = :title ORDER BY movie_id LIMIT 1
),
traits AS (
  SELECT movie_id, 'actor' AS kind, name AS trait FROM cast_actors WHERE name IS NOT NULL
  UNION ALL SELECT movie_id, 'tag', CAST(tag_id AS STRING) FROM cast_tags
  UNION ALL SELECT movie_id, 'genre', genre FROM cast_genres
),
target_traits AS (
  SELECT kind, trait, count(*) OVER (PARTITION BY kind) AS of_kind
  FROM (SELECT DISTINCT kind, trait FROM traits JOIN target USING (movie_id))
),
shares AS (
  SELECT movie_id, sum(share) AS shared
  FROM (
    SELECT movie_id, count(DISTINCT trait) / of_kind AS share
    FROM traits JOIN target_traits USING (kind, trait)
    GROUP BY movie_id, kind, of_kind
  )
  GROUP BY movie_id
),
bounds AS (SELECT max(year) AS latest, max(rating) AS highest FROM cast_movies),
scored AS (
  SELECT other.movie_id AS movieId, other.title, other.rating,
    20 * (
      coalesce(shared, 0)
      + coalesce(1 - abs(other.year - target.year) / nullif(latest, 0), 0)
      + coalesce(1 - abs(coalesce(other.rating, 0) - coalesce(target.rating, 0)) / nullif(highest, 0), 1)
    ) AS similarity
  FROM cast_movies AS other
  LEFT JOIN shares ON shares.movie_id = other.movie_id
  CROSS JOIN target
  CROSS JOIN bounds
  WHERE other.movie_id <> target.movie_id
)
SELECT * FROM scored
ORDER BY round(similarity, 9) DESC, movieId
LIMIT :n
