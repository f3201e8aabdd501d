import { InputError } from '../../common/input-error.js';
import type { ReadContext } from './read-context.js';

/** A data set as canonical tables, in DuckDB or on Spark. `docs/data.md` lists them. */
export abstract class Dataset<Plan = unknown> {
  constructor(
    /** The source as the user gave it. */
    readonly name: string,
    protected readonly plans: Map<string, Plan>,
    /** Its database is always on this machine. */
    readonly context: ReadContext,
  ) {}

  /** The tables that it has files for. Loading `ratings` may add `events` and `marks`. */
  get tables(): string[] {
    return [...this.plans.keys()];
  }

  /** Whether the files of a table are there. It may still have no rows. */
  has(table: string): boolean {
    return this.plans.has(table);
  }

  warn(message: string): void {
    this.context.progress.warn(message);
  }

  /** For what is true of one answer, and not of the files. */
  warnOfAnswer(message: string): void {
    this.context.warnEveryTime(message);
  }

  /** Reads those of the tables that are not yet read. Each call may renumber the text ids. */
  abstract load(...tables: string[]): Promise<void>;

  /** Frees its memory and removes its scratch files. */
  abstract close(): Promise<void>;

  protected planOf(table: string): Plan {
    const plan = this.plans.get(table);
    if (!plan) throw new InputError(`${this.name} has no file of ${table.replaceAll('_', ' ')}.`);
    return plan;
  }
}
