import type { FileTable } from '../layouts/layout.js';
import type { FieldIndexes } from '../text/match-header.js';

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
