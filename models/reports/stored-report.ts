import { promisify } from 'node:util';
import { deflate, inflate } from 'node:zlib';
import { z } from 'zod';
import { QueryError } from '../query-error.js';
import { list, part, type StoredOf } from '../store/part.js';

export const PAGE_ROWS = 1000;

/** A report as training left it. One may have a million rows, so they stay packed until asked for. */
export interface StoredReport {
  readonly name: string;
  readonly description: string;
  readonly columns: readonly string[];
  readonly total: number;
  /** Each is `PAGE_ROWS` rows as deflated JSON; the last may have fewer. */
  readonly pages: readonly Uint8Array[];
}

export const reportsPart = part({
  name: 'reports',
  version: 1,
  schema: z.object({ stored: list<StoredReport>() }),
});

export type TrainedReports = StoredOf<typeof reportsPart>;

type Row = Record<string, unknown>;

/** Packs rows that are each JSON text. */
export async function packPage(rows: readonly string[]): Promise<Uint8Array> {
  // The copy lets go of zlib's far larger buffer.
  return new Uint8Array(await promisify(deflate)(`[${rows.join(',')}]`, { level: 2 }));
}

export async function reportPage(
  reports: readonly StoredReport[],
  name: string,
  offset: number,
  limit: number,
): Promise<{ total: number; rows: Row[] }> {
  const report = reports.find((stored) => stored.name === name);
  if (!report) {
    const problem = `this model has no report ${JSON.stringify(name)}; GET /reports lists its reports`;
    throw new QueryError('unknown', 'name', problem);
  }
  const pages = report.pages.slice(
    Math.floor(offset / PAGE_ROWS),
    Math.ceil((offset + limit) / PAGE_ROWS),
  );
  const rows: Row[] = [];
  // One at a time, so that other requests are served in between.
  for (const page of pages) {
    rows.push(...(JSON.parse((await promisify(inflate)(page)).toString()) as Row[]));
  }
  const start = offset % PAGE_ROWS;
  return { total: report.total, rows: rows.slice(start, start + limit) };
}
