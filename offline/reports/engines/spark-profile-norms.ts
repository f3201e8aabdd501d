/** Tags per row. Spark generates one tight loop for this many sums, and not for a thousand. */
const BLOCK = 32;

/**
 * `user_id, norm`: the length of the sum of each user's liked vectors, where it is not 0. `likes`
 * has `user_id, movie_id`, and `vectors` has `movie_id, tag_id, score`.
 *
 * A row for each like and tag would be billions, so a vector is cut into rows of many columns.
 */
export function profileNormsSql(likes: string, vectors: string): string {
  const each = (term: (column: number) => string, separator = ', '): string =>
    Array.from({ length: BLOCK }, (_, column) => term(column)).join(separator);
  return `WITH places AS (
      SELECT tag_id, row_number() OVER (ORDER BY tag_id) - 1 AS place
      FROM (SELECT DISTINCT tag_id FROM ${vectors})
    ),
    blocks AS (
      SELECT movie_id, place div ${BLOCK} AS block,
        ${each((column) => `sum(if(place % ${BLOCK} = ${column}, score, 0D))::FLOAT AS score${column}`)}
      FROM ${vectors} JOIN places USING (tag_id)
      GROUP BY 1, 2
    ),
    sums AS (
      SELECT /*+ BROADCAST(blocks) */ user_id, ${each((column) => `sum(score${column}) AS sum${column}`)}
      FROM (SELECT user_id, movie_id FROM ${likes} DISTRIBUTE BY user_id) JOIN blocks USING (movie_id)
      GROUP BY user_id, block
    )
    SELECT user_id, sqrt(sum(${each((column) => `sum${column} * sum${column}`, ' + ')})) AS norm
    FROM sums
    GROUP BY user_id
    HAVING norm > 0`;
}
