import { InputError } from '../../../common/input-error.js';
import { headerKey } from '../../../common/split-table.js';
import type { ColumnNames } from '../dataset-options.js';
import type { ColumnSpec, FileTable } from '../layouts/layout.js';

/** For each column of a table, the index of its field in the file, or -1. */
export type FieldIndexes = readonly number[];

/** The fields that these headers give to a table's columns, whatever their case and spacing. */
export function matchHeader(
  headers: readonly string[],
  spec: FileTable,
  given: ColumnNames,
): FieldIndexes {
  const keys = headers.map(headerKey);
  const chosen = spec.columns.map((column) => {
    const name = givenName(column, given);
    if (name === undefined) return undefined;
    const exact = headers.findIndex((header) => header.trim() === name);
    return exact >= 0 ? exact : keys.indexOf(headerKey(name) || name);
  });
  const recognise = ({ headers: known }: ColumnSpec): number =>
    known.map((key) => keys.indexOf(key)).find((at) => at >= 0 && !chosen.includes(at)) ?? -1;
  return spec.columns.map((column, index) => chosen[index] ?? recognise(column));
}

/** The columns that must be in the file, and are not. */
export function missingColumns(
  fields: FieldIndexes,
  spec: FileTable,
  given: ColumnNames,
): ColumnSpec[] {
  return spec.columns.filter(
    (column, index) => fields[index] < 0 && (!column.optional || givenName(column, given)),
  );
}

/** Enough to tell which table a file holds, even if it then proves to lack a column. */
export function namesMostColumns(headers: readonly string[], spec: FileTable): boolean {
  const found = matchHeader(headers, spec, {}).filter((field) => field >= 0);
  return 2 * found.length > spec.columns.length;
}

/** As `matchHeader`, for a header that has to fit. `place` starts each message. */
export function requireHeader(
  headers: readonly string[],
  spec: FileTable,
  given: ColumnNames,
  place: string,
): FieldIndexes {
  const fields = matchHeader(headers, spec, given);
  const missing = missingColumns(fields, spec, given);
  if (missing.length > 0) {
    const wanted = missing.map((column) => {
      const name = givenName(column, given);
      return name ? `"${name}"` : `for the ${column.label}`;
    });
    const fix = missing[0].role
      ? `Name them with --columns ${missing.map(({ role }) => `${role}=NAME`).join(',')}.`
      : `Expected ${spec.columns.map(({ name }) => name).join(', ')}.`;
    const found = headers.slice(0, 20).map((header) => JSON.stringify(header.slice(0, 40)));
    throw new InputError(
      `${place}: no column ${wanted.join(' or ')} among ${found.join(', ')}. ${fix}`,
    );
  }
  for (const [index, field] of fields.entries()) {
    if (field < 0) continue;
    const header = headers[field];
    if (fields.indexOf(field) !== index) {
      throw new InputError(`${place}: --columns names "${header}" twice.`);
    }
    const comparable = givenName(spec.columns[index], given) ? (text: string) => text : headerKey;
    if (headers.filter((other) => comparable(other) === comparable(header)).length > 1) {
      throw new InputError(`${place}: two columns are called "${header}". Rename or remove one.`);
    }
  }
  return fields;
}

export function givenName({ role }: ColumnSpec, given: ColumnNames): string | undefined {
  return role && given[role]?.toString();
}
