SELECT year, count(*) AS movies, CAST(sum(ratings) AS BIGINT) AS ratings
FROM yearly_ratings
GROUP BY year
ORDER BY year
