import { absentColumn } from '../tables/typed-select.js';
import type { TableSpec } from './layout.js';
import { LAYOUTS } from './match-layout.js';

/** The files that a data set would need in order to have a table. */
export function usualFileNames(table: string, dataset: { has(table: string): boolean }): string[] {
  if (dataset.has(table)) return [];
  const spec = usualSpec(table);
  if ('needs' in spec) return spec.needs.flatMap((needed) => usualFileNames(needed, dataset));
  return [spec.usualName ?? `a file of ${table.replaceAll('_', ' ')}`];
}

/** A query with the table's columns and no rows. */
export function emptyTableSql(table: string): string {
  const spec = usualSpec(table);
  if (!('needs' in spec)) return `SELECT ${spec.columns.map(absentColumn).join(', ')} LIMIT 0`;
  const needs = spec.needs.map((needed) => `${needed} AS (${emptyTableSql(needed)})`);
  return `WITH ${needs.join(', ')} SELECT * FROM (${spec.sql})`;
}

/** No two layouts have a table of the same name. */
function usualSpec(table: string): TableSpec {
  const layout = LAYOUTS.find(({ tables }) => table in tables);
  if (!layout) throw new Error(`No layout has a table ${table}.`);
  return layout.tables[table][0];
}
