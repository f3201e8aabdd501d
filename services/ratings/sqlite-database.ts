import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { InputError } from '../../common/input-error.js';
import { packagePath } from '../../common/package-path.js';
import type { BatchRow, LogDatabase, RangeRow, Rewrite } from './log-database.js';
import { LogMissingError, LogUnavailableError } from './log-errors.js';
import type { SqliteCall, SqliteFailure, SqliteOrder, SqliteReply } from './sqlite-thread.js';

/** Failures that waiting will not mend. */
const UNUSABLE_FILE = /^(SQLITE_(NOTADB|CORRUPT|CANTOPEN|READONLY)|EACCES|EEXIST|ENOTDIR|EROFS)/;

/** A log in a SQLite file, worked by a thread of its own, so that no fsync stalls a request. */
export class SqliteDatabase implements LogDatabase {
  private readonly inTurn = pLimit(1);
  private thread: Worker | undefined;

  constructor(private readonly order: SqliteOrder) {}

  insert(batch: BatchRow): Promise<string | undefined> {
    return this.call('insert', batch);
  }

  select(from: number, span: number): Promise<RangeRow> {
    return this.call('select', from, span);
  }

  beginCompaction(): Promise<void> {
    return this.call('beginCompaction');
  }

  rewrite(batches: readonly Rewrite[]): Promise<void> {
    return this.call('rewrite', batches);
  }

  endCompaction(): Promise<void> {
    return this.call('endCompaction');
  }

  async close(): Promise<void> {
    await this.call('close');
    await this.thread?.terminate();
  }

  private call<T>(method: SqliteCall['method'], ...args: unknown[]): Promise<T> {
    return this.inTurn(async () => {
      this.thread ??= new Worker(packagePath('dist/services/ratings/sqlite-thread.js'), {
        workerData: this.order,
        execArgv: [],
      }).on('error', () => (this.thread = undefined));
      this.thread.postMessage({ method, args });
      const [{ result, failure }] = (await once(this.thread, 'message')) as [SqliteReply];
      if (failure) throw this.errorOf(failure);
      return result as T;
    });
  }

  private errorOf({ name, code = '', message }: SqliteFailure): Error {
    if (name === 'LogMissingError') return new LogMissingError(message);
    const described = `${this.order.path}: ${message}`;
    if (name === 'InputError') return new InputError(described);
    return UNUSABLE_FILE.test(code)
      ? new InputError(`Cannot use the ratings log ${described}`)
      : new LogUnavailableError(`The ratings log is unavailable: ${described}`);
  }
}
