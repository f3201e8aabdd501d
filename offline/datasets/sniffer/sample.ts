import { headerKey } from '../../../common/split-table.js';
import type { FileTable } from '../layouts/layout.js';
import type { DataFile } from '../sources/source.js';
import type { ColumnFinding } from './findings.js';

export interface Cells {
  /** There is none unless it has a name that Usher knows. */
  readonly header?: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** The start of a table, for the rules to look at. */
export interface Sample extends Cells {
  /** Rewritten, if their format calls for it. */
  readonly files: readonly DataFile[];
  /** Of a plain text file. */
  readonly delimiter?: string;
  /** For text in which no header can be looked for. */
  readonly text?: Omit<NonNullable<FileTable['settled']>, 'fields'>;
}

/** The place of the first of these headers that the sample has, and that is not taken; or −1. */
export function placeOf(
  { header = [] }: Cells,
  keys: readonly string[],
  taken: readonly number[] = [],
): number {
  const own = header.map(headerKey);
  return keys.map((key) => own.indexOf(key)).find((at) => at >= 0 && !taken.includes(at)) ?? -1;
}

/** The cells of a column that are not empty. */
export function valuesOf({ rows }: Cells, place: number): string[] {
  return rows.map((cells) => cells[place] ?? '').filter(Boolean);
}

export function columnFindings(
  sample: Cells,
  roleAt: (place: number) => { role: string; why: string } | undefined,
): ColumnFinding[] {
  return Array.from(sample.header ?? sample.rows[0] ?? [], (name, place) => ({
    name: sample.header ? name : `column ${place + 1}`,
    ...(roleAt(place) ?? { role: null, why: 'no rule has a use for it' }),
    samples: [...new Set(valuesOf(sample, place))]
      .slice(0, 3)
      .map((cell) => cell.replace(/\p{Cc}/gu, ' ').slice(0, 40)),
  }));
}

/** A spec that reads each of its columns from this place, or from none at −1. */
export function specAt(
  { header, text }: Sample,
  spec: FileTable,
  fields: readonly number[],
): FileTable {
  if (text) return { ...spec, settled: { ...text, fields } };
  const columns = spec.columns.map((column, at) => ({
    ...column,
    headers: fields[at] < 0 ? [] : [headerKey(header?.[fields[at]] ?? '')],
  }));
  return { ...spec, columns };
}
