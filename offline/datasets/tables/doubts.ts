import type { DuckDb } from '../../engines/duckdb.js';
import type { FileTable } from '../layouts/layout.js';
import type { FieldIndexes } from '../text/match-header.js';
import { textColumnOf } from './text-ids.js';

/** Warnings for the columns that a file lacks, where an unused one may be what was meant. */
export function absentColumnWarnings(
  label: string,
  spec: FileTable,
  fields: FieldIndexes,
  headers: readonly string[] = [],
): string[] {
  const unused = headers.filter((header, at) => header.trim() !== '' && !fields.includes(at));
  return spec.columns.flatMap(({ label: column, fallback, role }, index) => {
    if (fields[index] >= 0 || (fallback === undefined && unused.length === 0)) return [];
    const effect = fallback === undefined ? '' : `, so every row counts as ${column} ${fallback}`;
    const fix = role ? ` If it is one of them, say --columns ${role}=NAME.` : '';
    const hint = unused.length > 0 ? ` Unused columns: ${unused.join(', ')}.${fix}` : '';
    return [`${label} has no ${column} column${effect}.${hint}`];
  });
}

/** Warnings for values that are valid as they stand, but that look like an export's accident. */
export async function oddValueWarnings(
  database: DuckDb,
  table: string,
  spec: FileTable,
  label: string,
): Promise<string[]> {
  const warnings: string[] = [];
  const present = await database.rows<{ column_name: string }>(`DESCRIBE ${table}`);
  for (const column of spec.columns) {
    const texts = textColumnOf(column.name);
    if (present.some(({ column_name }) => column_name === texts)) {
      const [row] = await database.rows<{ id: string }>(
        String.raw`SELECT ${texts} AS id FROM ${table} WHERE regexp_full_match(${texts}, '\d+\.0|\d{1,3}([,.\pZ]\d{3})+') LIMIT 1`,
      );
      if (row) {
        warnings.push(
          `${label}: ids are read as written, so the ${column.label} "${row.id}" is not ${row.id.replace(/\.0$|\D/g, '')}.`,
        );
      }
    }
    const isSerial = `SELECT min("${column.name}") >= 30000 AND max("${column.name}") < 60000 FROM ${table}`;
    if (column.type === 'time' && (await database.number(isSerial))) {
      warnings.push(
        `${label}: the times are read as epoch seconds, but look like a spreadsheet's day numbers. ` +
          'If they are, save them as YYYY-MM-DD.',
      );
    }
  }
  return warnings;
}
