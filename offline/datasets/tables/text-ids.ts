import type { Id } from '../../../models/ids.js';
import type { DuckDb } from '../../engines/duckdb.js';

/**
 * In every table an id is a BIGINT. A plain safe integer stands for itself. Any other id is listed
 * in `text_ids(id, text)`, numbered from here in the order of the texts. So plain SQL joins ids at
 * the speed of integers, keeps `007` apart from `7`, and sorts as `compareIds` does.
 */
export const FIRST_TEXT_ID = 2n ** 53n;

const SUFFIX = '_as_text';

/** Where a table that is being loaded holds the ids that are not integers. */
export function textColumnOf(idColumn: string): string {
  return idColumn + SUFFIX;
}

/** Numbers the text ids of a new table. To keep the order, those of earlier tables may change. */
export async function encodeTextIds(
  database: DuckDb,
  table: string,
  earlierTables: readonly string[],
): Promise<void> {
  await database.run('CREATE TABLE IF NOT EXISTS text_ids (id BIGINT, text VARCHAR)');
  const columns = await database.rows<{ column_name: string }>(`DESCRIBE ${table}`);
  const textColumns = columns.map((one) => one.column_name).filter((name) => name.endsWith(SUFFIX));
  if (textColumns.length === 0) return;

  const texts = textColumns
    .map((name) => `SELECT ${name} FROM ${table} WHERE ${name} IS NOT NULL`)
    .join(' UNION ALL ');
  if (await database.number(`SELECT EXISTS (${texts})`)) {
    await database.run(`CREATE TABLE renumbered AS
      SELECT ${FIRST_TEXT_ID - 1n} + row_number() OVER (ORDER BY text) AS id, text, text_ids.id AS old
      FROM (SELECT text FROM text_ids UNION (${texts})) LEFT JOIN text_ids USING (text)`);
    if (await database.number('SELECT count(*) FROM renumbered WHERE id <> old'))
      await renumberTables(database, earlierTables);
    // Updates, unlike joins, leave the rows in the order of the file.
    for (const name of textColumns) {
      await database.run(`UPDATE ${table} SET ${name.slice(0, -SUFFIX.length)} = renumbered.id
        FROM renumbered WHERE ${name} = renumbered.text`);
    }
    await database.run(`CREATE OR REPLACE TABLE text_ids AS SELECT id, text FROM renumbered;
      DROP TABLE renumbered`);
  }
  for (const name of textColumns) await database.run(`ALTER TABLE ${table} DROP COLUMN ${name}`);
}

async function renumberTables(database: DuckDb, tables: readonly string[]): Promise<void> {
  const columns = await database.rows<{ owner: string; name: string }>(
    `SELECT table_name AS owner, column_name AS name FROM duckdb_columns()
     WHERE data_type = 'BIGINT' AND ends_with(column_name, '_id')`,
  );
  for (const { owner, name } of columns.filter(({ owner }) => tables.includes(owner))) {
    await database.run(`UPDATE ${owner} SET ${name} = renumbered.id FROM renumbered
      WHERE ${name} = renumbered.old AND renumbered.id <> renumbered.old`);
  }
}

/** Turns the ids in the tables loaded so far back into those of the files. */
export async function idDecoder(database: DuckDb): Promise<(id: bigint) => Id> {
  const rows = await database.rows<{ text: string }>('SELECT text FROM text_ids ORDER BY id');
  return (id) => (id < FIRST_TEXT_ID ? Number(id) : rows[Number(id - FIRST_TEXT_ID)].text);
}
