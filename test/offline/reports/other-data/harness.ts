import { join } from 'node:path';
import { expect } from 'vitest';
import { convertDataset } from '../../../../offline/convert/convert-dataset.js';
import {
  type DuckDbDataset,
  type DatasetOptions,
  openDataset,
} from '../../../../offline/datasets/open-dataset.js';
import { silentProgress } from '../../../../common/progress.js';
import { seededRandom } from '../../../../common/random.js';
import { reportRows } from '../../../support/report-rows.js';
import { scratch } from '../../../support/scratch.js';
import { afterEachFile } from '../../../support/after-file.js';

export type Files = Record<string, string | Uint8Array>;
export type Given = Record<string, string>;
type Cell = string | number | null;

const opened: DuckDbDataset[] = [];

afterEachFile(() => Promise.all(opened.splice(0).map((dataset) => dataset.close())));

/** Opens a path, or a new folder of files, until the test file ends. */
export async function open(source: string | Files, options: DatasetOptions = {}) {
  const warnings: string[] = [];
  const dataset = await openDataset(typeof source === 'string' ? source : scratch(source), {
    progress: { ...silentProgress, warn: (message) => warnings.push(message) },
    varFolder: scratch(),
    threads: 1,
    ...options,
  });
  opened.push(dataset);
  return {
    dataset,
    warnings,
    report: (name: string, given: Given = {}) => reportRows(name, dataset, given),
    async table(name: string) {
      await dataset.load(name);
      const rows = await dataset.database.rows<Record<string, unknown>>(`FROM ${name}`);
      return rows.map((row) =>
        Object.values(row).map((cell) => (typeof cell === 'bigint' ? Number(cell) : cell)),
      );
    },
  };
}

export type Opened = Awaited<ReturnType<typeof open>>;

/** The same files, by way of Parquet. */
export async function openConverted(files: Files) {
  const out = join(scratch(), 'parquet');
  await convertDataset(scratch(files), out, { threads: 1 });
  return open(out, { inPlace: true });
}

/** The same rows, columns and order, with numbers within 1e-9. */
export function expectRows(rows: readonly object[], expected: readonly object[]) {
  const close = (value: unknown): unknown =>
    typeof value === 'number' ? expect.closeTo(value, 9) : value;
  expect(rows.map(Object.entries)).toEqual(
    expected.map((row) => Object.entries(row).map(([key, value]) => [key, close(value)])),
  );
}

export function lines(rows: readonly (readonly Cell[])[], delimiter = '\t', nullMark = '\\N') {
  return rows.map((row) => `${row.map((cell) => cell ?? nullMark).join(delimiter)}\n`).join('');
}

/** Draws from a few values, so that ties are common. */
export function chooser(seed: number) {
  const random = seededRandom(seed);
  return <T>(values: readonly T[]) => values[Math.floor(random() * values.length)];
}

/** Sorts by each key in turn, with nulls last. */
export function sorted<T>(rows: Iterable<T>, keys: (row: T) => Cell[]) {
  const compare = (a: Cell, b: Cell) =>
    a === b ? 0 : b === null || (a !== null && a < b) ? -1 : 1;
  return Array.from(rows, (row) => ({ row, keys: keys(row) }))
    .sort((a, b) => a.keys.reduce<number>((order, key, at) => order || compare(key, b.keys[at]), 0))
    .map(({ row }) => row);
}

export const descending = (value: number | null) =>
  value === null ? null : -Number(value.toFixed(9));

export const distinct = <T>(values: readonly T[]) => [...new Set(values)];

export const known = <T>(values: readonly (T | null | undefined)[]) =>
  values.filter((value) => value !== null && value !== undefined);

export const least = (values: number[]) => (values.length > 0 ? Math.min(...values) : null);

export const most = (values: number[]) => (values.length > 0 ? Math.max(...values) : null);

export const average = (values: number[]) =>
  values.length > 0 ? values.reduce((a, b) => a + b) / values.length : null;
