import { InputError } from '../../common/input-error.js';
import { emptyTableSql, usualFileNames } from '../datasets/layouts/absent-tables.js';
import type { NamedReport } from './registry.js';
import type { ReportEngine } from './engines/report-engine.js';
import { isPerReport, SHARED_TABLES } from './shared-tables.js';

/** What a report needs and the data set lacks: files by their usual names, or else stars or times. */
export async function whatIsLacking(report: NamedReport, engine: ReportEngine): Promise<string[]> {
  const { dataset } = engine;
  const files = canonicalTables(report.tables).flatMap((table) => usualFileNames(table, dataset));
  if (files.length > 0 || !canonicalTables(report.tables).includes('ratings'))
    return [...new Set(files)];
  await dataset.load('ratings');
  const stars = dataset.withLoggedRatings('SELECT * FROM ratings');
  const hasRow = async (condition: string): Promise<boolean> =>
    (await engine.texts(`SELECT 1 FROM (${stars}) WHERE ${condition} LIMIT 1`)).length > 0;
  if (dataset.has('events') && !(await hasRow('true'))) return ['star ratings'];
  return !report.needsTimes || (await hasRow('time IS NOT NULL'))
    ? []
    : ['the times of the ratings'];
}

/** Puts the data set's tables that a report reads into the database. */
export async function loadTables(report: NamedReport, engine: ReportEngine): Promise<void> {
  const { dataset } = engine;
  const lacking = await whatIsLacking(report, engine);
  if (lacking.length > 0) {
    const wanted = new Intl.ListFormat('en').format(lacking);
    throw new InputError(`${report.name} needs ${wanted}, which ${dataset.name} lacks.`);
  }
  const tables = canonicalTables(tablesOf(report));
  await dataset.load(...tables.filter((table) => dataset.has(table)));
  for (const table of tables.filter((table) => !dataset.has(table))) {
    await engine.defineView(table, emptyTableSql(table));
  }
}

export async function createSharedTables(
  engine: ReportEngine,
  tables: readonly string[],
): Promise<void> {
  for (const table of tables) {
    const shared = SHARED_TABLES.get(table);
    if (!shared || (!isPerReport(shared) && (await engine.has(table)))) continue;
    // A converted data set brings the costliest along.
    if (engine.dataset.has(table)) await engine.dataset.load(table);
    else if (shared.kind === 'threshold') {
      const usual = '(SELECT round(0.8 * greatest(max(rating), 5), 9) FROM ratings)';
      const given = engine.dataset.likeAbove;
      await engine.defineView(table, `SELECT CAST(${given ?? usual} AS DOUBLE) AS rating`);
    } else {
      await createSharedTables(engine, shared.needs);
      await engine.createShared(table, shared);
    }
  }
}

export function tablesOf({ tables, optionalTables = [] }: NamedReport): string[] {
  return [...tables, ...optionalTables];
}

function canonicalTables(tables: readonly string[]): string[] {
  const canonical = tables.flatMap((table) => {
    const shared = SHARED_TABLES.get(table);
    return shared ? canonicalTables(shared.needs) : [table];
  });
  return [...new Set(canonical)];
}
