import { forDuckDb } from '../engines/dialect.js';
import type { DuckDb } from '../engines/duckdb.js';
import { type ConvertedTable, loadConverted } from './converted/read-converted.js';
import { Dataset } from './dataset.js';
import type { TablePlan } from './layouts/match-layout.js';
import { release } from './read-context.js';
import { loadFiles } from './tables/load-file.js';
import { repeatsWarning } from './tables/warnings.js';
import { encodeTextIds } from './tables/text-ids.js';

/** A data set whose tables are in a database on this machine. */
export class DuckDbDataset extends Dataset<TablePlan | ConvertedTable> {
  private readonly loaded = new Set<string>();
  private lastLoad: Promise<unknown> = Promise.resolve();

  /** Holds the tables loaded so far. */
  get database(): DuckDb {
    return this.context.database;
  }

  load(...tables: string[]): Promise<void> {
    const load = this.lastLoad.then(async () => {
      for (const table of tables) await this.loadTable(table);
    });
    this.lastLoad = load.catch(() => undefined);
    return load;
  }

  /** Takes in a table made by other means: its text ids are numbered, now and after each load. */
  async adopt(table: string): Promise<void> {
    await encodeTextIds(this.database, table, [...this.loaded]);
    this.loaded.add(table);
  }

  async close(): Promise<void> {
    await this.lastLoad;
    release(this.context);
  }

  private async loadTable(table: string): Promise<void> {
    if (this.loaded.has(table)) return;
    const plan = this.planOf(table);
    if ('converted' in plan) {
      if (table !== 'text_ids') await this.loadTable('text_ids');
      await loadConverted(table, plan, this.context);
    } else if ('needs' in plan) {
      for (const needed of plan.needs) await this.loadTable(needed);
      await this.database.run(`CREATE TABLE ${table} AS ${forDuckDb(plan.sql)}`);
    } else {
      await loadFiles(table, plan.spec, plan.files, this.context);
      await encodeTextIds(this.database, table, [...this.loaded]);
      const label = plan.files.length > 1 ? this.name : plan.files[0].label;
      if (plan.spec.key) await this.dropRepeats(table, plan.spec.key, label);
    }
    this.loaded.add(table);
  }

  private async dropRepeats(table: string, key: string, label: string): Promise<void> {
    // Hashes are quicker to count than texts are to group, and repeats are rare.
    const repeats = `SELECT count(*) - count(DISTINCT hash(${key})) FROM ${table}`;
    if ((await this.database.number(repeats)) === 0) return;
    const dropped = await this.database.number(
      `DELETE FROM ${table} WHERE rowid NOT IN (SELECT max(rowid) FROM ${table} GROUP BY ${key})`,
    );
    if (dropped > 0) this.warn(repeatsWarning(label, dropped));
  }
}

/** Tables that are in a database on this machine. */
export type LoadedTables = Pick<DuckDbDataset, 'name' | 'database' | 'has' | 'warn'>;
