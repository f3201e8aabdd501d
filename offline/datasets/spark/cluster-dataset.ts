import { download } from '../../engines/spark/download.js';
import type { Query, Spark } from '../../engines/spark/session.js';
import { damagedError } from '../converted/manifest.js';
import { Dataset } from '../dataset.js';
import type { TablePlan } from '../layouts/match-layout.js';
import { needsRowPlaces, type ReadContext, release } from '../read-context.js';
import { isRepeatingTable, replacedSql } from '../tables/replaced-rows.js';
import {
  NO_TEXT_IDS,
  numberedTextsSql,
  type UnnumberedTable,
  withNumberedIds,
} from './number-ids.js';
import { readFiles } from './read-files.js';

/** A table that `usher convert` wrote, in files or in the metastore. */
export interface StoredTable {
  readonly label: string;
  readonly rows: number;
  /** Gives a query for its rows. */
  readonly open: () => Promise<string>;
}

/** A data set as canonical tables, which are views in a Spark application. */
export class ClusterDataset extends Dataset<TablePlan | StoredTable> {
  /** The views that stand. Numbering more text ids empties it, since they are then all out of date. */
  readonly defined = new Set<string>();
  private readonly sources = new Map<string, UnnumberedTable>();
  private readonly loaded = new Set<string>();

  constructor(
    name: string,
    readonly spark: Spark,
    plans: ReadonlyMap<string, TablePlan | StoredTable>,
    context: ReadContext,
  ) {
    super(name, plans, context);
  }

  /** Whether any table loaded so far has an id that is no integer. */
  get hasTextIds(): boolean {
    const stored = this.plans.get('text_ids');
    return this.hasNewTexts || (stored !== undefined && 'rows' in stored && stored.rows > 0);
  }

  async load(...tables: string[]): Promise<void> {
    for (const table of tables) await this.read(table);
    if (!this.defined.has('text_ids')) await this.defineTextIds();
    for (const table of this.loaded) await this.define(table);
  }

  /** Takes in a table made by other means, whose text ids are numbered with the rest. */
  adopt(table: string, source: UnnumberedTable): Promise<void> {
    this.add(table, source);
    return this.load();
  }

  /** Makes a table in this machine's database of a query's rows. */
  download(query: Query, table: string): Promise<void> {
    const { database, scratch } = this.context;
    return download(this.spark, query, { database, table, path: scratch.newPath() });
  }

  /** Frees what the executors hold for it. The application goes on. */
  async close(): Promise<void> {
    if (this.context.closers.length === 0) return;
    release(this.context);
    // If Spark has died, the error that says why is already on its way.
    await this.spark.run('CLEAR CACHE').catch(() => undefined);
  }

  private async read(table: string): Promise<void> {
    if (this.loaded.has(table)) return;
    const plan = this.planOf(table);
    if ('needs' in plan) {
      for (const needed of plan.needs) await this.read(needed);
      this.loaded.add(table);
    } else if ('spec' in plan) {
      this.add(table, await readFiles(this.spark, table, plan.spec, plan.files, this.context));
    } else {
      if (table !== 'text_ids') await this.read('text_ids');
      const sql = await plan.open();
      if ((await this.spark.number(`SELECT count(*) FROM (${sql})`)) !== plan.rows) {
        throw damagedError(plan.label);
      }
      const fields = await this.spark.columns(sql);
      const ids = fields.filter(({ name, type }) => name.endsWith('_id') && type === 'long');
      const [columns, storedIds] = [fields, ids].map((some) => some.map(({ name }) => name));
      this.add(table, { sql, columns, textIds: [], storedIds });
    }
  }

  private add(table: string, source: UnnumberedTable): void {
    this.sources.set(table, source);
    this.loaded.add(table);
    if (source.textIds.length > 0) this.defined.clear();
  }

  private get hasNewTexts(): boolean {
    return [...this.sources.values()].some(({ textIds }) => textIds.length > 0);
  }

  private async defineTextIds(): Promise<void> {
    let sql = this.sources.get('text_ids')?.sql ?? NO_TEXT_IDS;
    if (this.hasNewTexts) {
      const numbered = numberedTextsSql([...this.sources.values()], sql);
      await this.spark.keep('numbered_texts', numbered);
      sql = 'SELECT id, text FROM numbered_texts';
    }
    await this.spark.define('text_ids', sql);
    this.defined.add('text_ids');
  }

  private async define(table: string): Promise<void> {
    if (this.defined.has(table)) return;
    const [plan, source] = [this.plans.get(table), this.sources.get(table)];
    if (plan && 'needs' in plan) await this.spark.keep(table, plan.sql);
    else if (source && isRepeatingTable(table) && !source.storedIds) {
      const marked = replacedSql(
        table,
        withNumberedIds(source, ['place']),
        needsRowPlaces(table, this.context),
      );
      await this.spark.keep(table, marked);
    } else if (source) {
      await this.spark.define(
        table,
        this.hasNewTexts || !source.storedIds ? withNumberedIds(source) : source.sql,
      );
    }
    this.defined.add(table);
  }
}
