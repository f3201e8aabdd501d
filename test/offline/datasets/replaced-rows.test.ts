import { expect, it } from 'vitest';
import { unreplacedRowsSql } from '../../../offline/datasets/tables/replaced-rows.js';
import { DuckDb } from '../../../offline/engines/duckdb.js';
import { scratch } from '../../support/scratch.js';

it.each([
  [0, 1],
  [3, 1],
  [5000, 20],
  [300_000, 2000],
  [300_000, 1e9],
])('keeps the last of each pair as a window does, in %i rows of %i ids', async (rows, ids) => {
  const database = await DuckDb.open({ folder: scratch() });
  await database.run(`CREATE TABLE ratings AS
    SELECT (hash(i, 1) % ${ids})::BIGINT AS user_id, (hash(i, 2) % ${ids})::BIGINT AS movie_id,
      nullif(hash(i, 3) % 4, 0)::BIGINT AS time, i AS line
    FROM range(${rows}) t(i)`);
  const lines = (sql: string) => database.rows(`SELECT line FROM (${sql}) ORDER BY line`);
  const plain = `FROM ratings QUALIFY row_number()
    OVER (PARTITION BY user_id, movie_id ORDER BY coalesce(time, 0) DESC, line DESC) = 1`;
  const found = await unreplacedRowsSql(database, 'ratings');
  expect(
    await lines(`(FROM (${found}) EXCEPT ALL ${plain}) UNION ALL (${plain} EXCEPT ALL ${found})`),
  ).toEqual([]);
  database.close();
});
