import type { Dataset } from '../../datasets/dataset.js';
import type { OutputOptions } from '../output/output-options.js';
import type { Result } from '../output/result.js';
import type { SharedTable } from '../shared-tables.js';

/** A parameter's value, as text or a list of texts. */
export type BoundValue = string | readonly string[] | null;

/** What a report needs of DuckDB or Spark. All SQL is in the dialect that they share. */
export interface ReportEngine {
  readonly dataset: Dataset;
  /** Whether a table or a view of this name stands. */
  has(table: string): Promise<boolean>;
  defineView(name: string, sql: string): Promise<void>;
  createShared(name: string, shared: SharedTable): Promise<void>;
  /** Sets a parameter for all later SQL. For a list, `type` is that of its items. */
  bind(name: string, type: string, value: BoundValue): Promise<void>;
  /** The first cell of each row of a small result. */
  texts(sql: string): Promise<string[]>;
  /** A few of a column's values that are like a text, the likest first. */
  nearTexts(table: string, column: string, text: string): Promise<string[]>;
  result(sql: string): Promise<Result>;
  /** Writes to a place that only a cluster reaches. `prepare` gives the SQL, once that is checked. */
  writeToUri(uri: string, output: OutputOptions, prepare: () => Promise<string>): Promise<void>;
  /** Shows a bar for the work, if the engine takes long enough to need one. */
  showing<T>(name: string, work: () => Promise<T>): Promise<T>;
}
