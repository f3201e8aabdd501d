import { InputError } from '../../models/input-error.js';
import type { Dataset } from '../datasets/dataset.js';
import { emptyTableSql, usualFileNames } from '../datasets/layouts/absent-tables.js';
import type { CatalogueReport } from './catalogue.js';
import { SHARED_TABLES } from './shared-tables.js';

/** What a report needs and the data set lacks: files by their usual names, or else times. */
export async function whatIsLacking(report: CatalogueReport, dataset: Dataset): Promise<string[]> {
  const files = canonicalTables(report.tables).flatMap((table) => usualFileNames(table, dataset));
  if (files.length > 0 || !report.needsTimes) return [...new Set(files)];
  await dataset.load('ratings');
  const timed = await dataset.database.rows('SELECT 1 FROM ratings WHERE time IS NOT NULL LIMIT 1');
  return timed.length > 0 ? [] : ['the times of the ratings'];
}

/** Puts the data set's tables that a report reads into the database. */
export async function loadTables(report: CatalogueReport, dataset: Dataset): Promise<void> {
  const lacking = await whatIsLacking(report, dataset);
  if (lacking.length > 0) {
    const wanted = new Intl.ListFormat('en').format(lacking);
    throw new InputError(`${report.name} needs ${wanted}, which ${dataset.name} lacks.`);
  }
  for (const table of canonicalTables(tablesOf(report))) {
    if (dataset.has(table)) await dataset.load(table);
    else await dataset.database.run(`CREATE OR REPLACE VIEW ${table} AS ${emptyTableSql(table)}`);
  }
}

export async function createSharedTables(
  dataset: Dataset,
  tables: readonly string[],
): Promise<void> {
  for (const table of tables) {
    const shared = SHARED_TABLES.get(table);
    if (!shared || (!shared.isPerReport && (await dataset.database.has(table)))) continue;
    if (dataset.has(table)) {
      // A converted data set brings the costliest along.
      await dataset.load(table);
    } else {
      await createSharedTables(dataset, shared.needs);
      await shared.create(dataset, table);
    }
  }
}

export function tablesOf({ tables, optionalTables = [] }: CatalogueReport): string[] {
  return [...tables, ...optionalTables];
}

function canonicalTables(tables: readonly string[]): string[] {
  const canonical = tables.flatMap((table) => {
    const shared = SHARED_TABLES.get(table);
    return shared ? canonicalTables(shared.needs) : [table];
  });
  return [...new Set(canonical)];
}
