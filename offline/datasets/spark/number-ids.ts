import { sqlName } from '../../engines/duckdb.js';
import { around, type Query } from '../../engines/spark/session.js';
import { FIRST_TEXT_ID, textColumnOf } from '../tables/text-ids.js';

/** A table on the cluster, before its text ids have their final numbers. */
export interface UnnumberedTable {
  readonly sql: string;
  readonly columns: readonly string[];
  /** The id columns beside which some rows have a text instead. */
  readonly textIds: readonly string[];
  /** The id columns whose texts were numbered when the table was converted. */
  readonly storedIds?: readonly string[];
}

export const NO_TEXT_IDS = 'SELECT NULL::BIGINT AS id, NULL::STRING AS text LIMIT 0';

/** `id, text, old` for the texts of all tables, and those that `stored` had numbered already. */
export function numberedTextsSql(tables: readonly UnnumberedTable[], stored: string): string {
  const texts = tables.flatMap(({ sql, textIds }) =>
    textIds.map((id) => `SELECT NULL, ${textColumnOf(id)} FROM (${sql})`),
  );
  return `SELECT ${FIRST_TEXT_ID - 1n} + row_number() OVER (ORDER BY text) AS id, text, max(id) AS old
    FROM (${[`SELECT id, text FROM (${stored})`, ...texts].join(' UNION ALL ')})
    WHERE text IS NOT NULL GROUP BY text`;
}

/** A table's columns and `others`, with its ids as the view `numbered_texts` has them. */
export function withNumberedIds(
  { sql, columns, textIds, storedIds = [] }: UnnumberedTable,
  others: readonly string[] = [],
): string {
  const joins = [
    ...textIds.map((id) => ({ id, on: `unnumbered.${textColumnOf(id)} = ${id}s.text` })),
    ...storedIds.map((id) => ({ id, on: `unnumbered.${id} = ${id}s.old` })),
  ];
  const cells = [...columns, ...others].map((name) => {
    const cell = `unnumbered.${sqlName(name)}`;
    return joins.some(({ id }) => id === name) ? `coalesce(${name}s.id, ${cell}) AS ${name}` : cell;
  });
  return `SELECT ${cells.join(', ')} FROM (${sql}) AS unnumbered
    ${joins.map(({ id, on }) => `LEFT JOIN numbered_texts AS ${id}s ON ${on}`).join(' ')}`;
}

/** A query's rows in their order, with the text of each of these ids in a column beside it. */
export function withIdTexts(query: Query, ids: readonly string[]): Query {
  if (ids.length === 0) return query;
  const texts = ids.map((id) => `${id}s.text AS ${textColumnOf(id)}`);
  const joins = ids.map((id) => `LEFT JOIN text_ids AS ${id}s ON ${id}s.id = placed.${id}`);
  return around(
    query,
    (sql) => `SELECT * EXCEPT (row_place) FROM (
      SELECT placed.*, ${texts.join(', ')}
      FROM (SELECT *, monotonically_increasing_id() AS row_place FROM (${sql})) AS placed
      ${joins.join(' ')} ORDER BY row_place)`,
  );
}
