import type { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { InputError } from '../../common/input-error.js';
import { ask, ThreadPool } from '../../common/thread-pool.js';
import type { BatchRow, LogDatabase, Rewrite, SqlValue } from './log-database.js';
import { LogMissingError, LogUnavailableError } from './log-errors.js';
import type { SqliteCall, SqliteFailure, SqliteOrder, SqliteReply } from './sqlite-thread.js';

/** Failures that waiting will not mend. */
const UNUSABLE_FILE = /^(SQLITE_(NOTADB|CORRUPT|CANTOPEN|READONLY)|EACCES|EEXIST|ENOTDIR|EROFS)/;

const threads = new ThreadPool('dist/services/ratings/sqlite-thread.js');

/** A log in a SQLite file, worked by a thread of its own, so that no fsync stalls a request. */
export class SqliteDatabase implements LogDatabase {
  private readonly inTurn = pLimit(1);
  private thread: Worker | undefined;

  constructor(private readonly order: SqliteOrder) {}

  insert(batch: BatchRow): Promise<string | undefined> {
    return this.call('insert', batch);
  }

  rows<Row extends object>(sql: string, ...values: SqlValue[]): Promise<Row[]> {
    return this.call('rows', sql, values);
  }

  sha256Sql(column: string): string {
    return `sha256(${column})`;
  }

  rewrite(batches: readonly Rewrite[]): Promise<void> {
    return this.call('rewrite', batches);
  }

  reclaim(): Promise<void> {
    return this.call('reclaim');
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const { thread } = this;
      if (!thread) return;
      this.thread = undefined;
      await ask(thread, { method: 'close' });
      threads.giveBack(thread);
    });
  }

  private call<T>(method: SqliteCall['method'], ...args: unknown[]): Promise<T> {
    return this.inTurn(async () => {
      const call: SqliteCall = { order: this.order, method, args };
      const { result, failure } = await ask<SqliteReply>(
        (this.thread ??= threads.take()),
        call,
      ).catch((error: unknown) => {
        this.thread = undefined;
        throw error;
      });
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
