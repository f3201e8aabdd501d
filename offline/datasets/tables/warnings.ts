import { type DuckDb, sqlText } from '../../engines/duckdb.js';
import type { FileTable } from '../layouts/layout.js';
import type { FieldIndexes } from '../text/match-header.js';
import { textColumnOf } from './text-ids.js';

/** An id that an export may have made of an integer. */
export const ODD_ID = String.raw`\d+\.0|\d{1,3}([,.\pZ]\d{3})+`;
/** Times that all lie here may be a spreadsheet's day numbers. */
export const SERIAL_DAYS = 'BETWEEN 30000 AND 59999';

/** Warnings for the columns that a file lacks, where an unused one may be what was meant. */
export function absentColumnWarnings(
  label: string,
  spec: FileTable,
  fields: FieldIndexes,
  headers: readonly string[] = [],
): string[] {
  const unused = headers.filter((header, at) => header.trim() !== '' && !fields.includes(at));
  return spec.columns.flatMap(({ label: column, role, unmissed }, index) => {
    if (fields[index] >= 0 || unmissed || unused.length === 0) return [];
    const fix = role ? ` If it is one of them, say --columns ${role}=NAME.` : '';
    return [`${label} has no ${column} column. Unused columns: ${unused.join(', ')}.${fix}`];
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
    if (!present.some(({ column_name }) => column_name === column.name)) continue;
    const texts = textColumnOf(column.name);
    if (present.some(({ column_name }) => column_name === texts)) {
      const [row] = await database.rows<{ id: string }>(
        `SELECT ${texts} AS id FROM ${table} WHERE regexp_full_match(${texts}, ${sqlText(ODD_ID)}) LIMIT 1`,
      );
      if (row) warnings.push(oddIdWarning(label, column.label, row.id));
    }
    const isSerial = `SELECT bool_and("${column.name}" ${SERIAL_DAYS}) FROM ${table}`;
    if (column.type === 'time' && (await database.number(isSerial))) {
      warnings.push(serialDaysWarning(label));
    }
  }
  return warnings;
}

export function oddIdWarning(label: string, column: string, id: string): string {
  return `${label}: ids are read as written, so the ${column} "${id}" is not ${id.replace(/\.0$|\D/g, '')}.`;
}

export function serialDaysWarning(label: string): string {
  return (
    `${label}: the times are read as epoch seconds, but look like a spreadsheet's day numbers. ` +
    'If they are, save them as YYYY-MM-DD.'
  );
}

export function repeatsWarning(label: string, count: number): string {
  return `${label} lists ${count} of its ids again; the later row counts.`;
}
