import { hash, randomUUID } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import {
  type BatchRow,
  checkFormat,
  CREATE_TABLES,
  insertHeadSql,
  LOG_FORMAT,
  type Rewrite,
  type SqlValue,
} from './log-database.js';
import { LogMissingError } from './log-errors.js';

const BUSY_TIMEOUT_MS = 5000;
const CHECKPOINT_TRIES = 30;
const CHECKPOINT_PAUSE_MS = 200;
/** Rewriting the whole file packs it best, but writers wait for it. So a larger one is shrunk in steps. */
const MOST_REWRITTEN_BYTES = 2 ** 25;
const PAGES_PER_STEP = 2000;
/** A waiting writer tries again at least ten times a second, so it gets its turn in a pause this long. */
const WRITERS_TURN_MS = 120;
/** How long a compaction may hold the lock, turn after turn, before it gives such a pause. */
const OWN_TURN_MS = 250;

/** An open SQLite log. Every call blocks, so it belongs on a thread of its own. */
export class SqliteFile {
  private readonly database: Database.Database;
  private readonly inode: bigint | undefined;
  /** The folder of the copy that is read in place of a log in a read-only folder. */
  private readonly copy: string | undefined;
  private busyMs = 0;
  private readonly statements = new Map<string, Database.Statement>();

  constructor(
    private readonly path: string,
    create: boolean,
    isFollowed: boolean,
  ) {
    if (create) mkdirSync(dirname(path), { recursive: true });
    else if (!existsSync(path)) throw new LogMissingError(`There is no ratings log at ${path}.`);
    try {
      this.database = opened(path, create, isFollowed);
    } catch (error) {
      if (
        isFollowed ||
        !existsSync(path) ||
        !/^SQLITE_(READONLY|CANTOPEN)/.test((error as NodeJS.ErrnoException).code ?? '')
      )
        throw error;
      // Even a reader makes two files beside the log, unless a writer has it open and has made them.
      this.copy = mkdtempSync(join(tmpdir(), 'usher-log-'));
      for (const end of ['', '-wal'].filter((one) => existsSync(path + one))) {
        copyFileSync(path + end, join(this.copy, `log${end}`));
        chmodSync(join(this.copy, `log${end}`), 0o600);
      }
      this.database = opened(join(this.copy, 'log'), false, false);
      this.database.pragma('query_only = ON');
    }
    this.inode = this.currentInode();
  }

  insert(batch: BatchRow): string | undefined {
    this.checkInPlace();
    const insert = this.database.transaction(() => {
      const taken = this.statement(
        'SELECT digest FROM usher_batches WHERE idempotency_key IN (?, ?)',
      );
      const digest = taken.pluck().get(batch.key, batch.hashedKey) as string | undefined;
      if (digest !== undefined) return digest;
      this.statement(
        `UPDATE usher_log SET size = size + $size, format = max(format, ${LOG_FORMAT})`,
      ).run(batch);
      this.statement(
        `INSERT INTO usher_batches
        SELECT size - $size, $stamp, $hashedKey, $digest, $ratings FROM usher_log`,
      ).run({ ...batch, stamp: `${Date.now()}.${batch.nonce}` });
      return undefined;
    });
    return insert.immediate();
  }

  rows(sql: string, values: readonly SqlValue[]): unknown[] {
    this.checkInPlace();
    const statement = this.statement(sql);
    const bound = Object.fromEntries(values.map((value, at) => [at + 1, value]));
    if (statement.readonly) return statement.all(bound);
    return this.inTurn(() =>
      statement.reader ? statement.all(bound) : (statement.run(bound), []),
    );
  }

  rewrite(batches: readonly Rewrite[]): void {
    const same = 'WHERE start = $start AND ratings = $before';
    const [shrink, remove, keepKey] = [
      `UPDATE usher_batches SET ratings = $after ${same}`,
      `DELETE FROM usher_batches ${same} AND idempotency_key IS NULL`,
      `UPDATE usher_batches SET ratings = $after, start = -2 - start ${same}`,
    ].map((sql) => this.statement(sql));
    const rewriteAll = this.database.transaction(() => {
      for (const batch of batches) {
        if (batch.after !== '[]') shrink.run(batch);
        else if (remove.run(batch).changes === 0) keepKey.run(batch);
      }
    });
    this.inTurn(() => rewriteAll.immediate());
  }

  reclaim(): void {
    const { database } = this;
    const figure = (name: string): number => database.pragma(name, { simple: true }) as number;
    const inUse = (figure('page_count') - figure('freelist_count')) * figure('page_size');
    // An earlier release's log can be shrunk in steps only once it has been rewritten.
    if (inUse <= MOST_REWRITTEN_BYTES) database.exec('PRAGMA auto_vacuum = INCREMENTAL; VACUUM');
    else if (figure('auto_vacuum') > 0) {
      for (let left = figure('freelist_count'); left > 0; left -= PAGES_PER_STEP)
        this.inTurn(() => database.exec(`PRAGMA incremental_vacuum(${PAGES_PER_STEP})`));
    }
    this.emptyWriteAheadLog();
  }

  close(): void {
    this.database.close();
    if (this.copy) rmSync(this.copy, { recursive: true, force: true });
  }

  /** Old text lingers there. While this waits for a reader it holds up the writers, so it waits in short turns. */
  private emptyWriteAheadLog(): void {
    const { database } = this;
    database.pragma(`busy_timeout = ${WRITERS_TURN_MS}`);
    try {
      for (let tries = 0; tries < CHECKPOINT_TRIES; tries++) {
        database.pragma('wal_checkpoint(PASSIVE)');
        if (database.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0) return;
        sleep(CHECKPOINT_PAUSE_MS);
      }
    } finally {
      database.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
    throw new Error('a reader keeps the write-ahead log from being emptied. Compact it again.');
  }

  /** SQLite has no queue for its lock, so one write after another would starve a service's. */
  private inTurn<T>(write: () => T): T {
    const started = performance.now();
    const result = write();
    this.busyMs += performance.now() - started;
    if (this.busyMs > OWN_TURN_MS) {
      sleep(WRITERS_TURN_MS);
      this.busyMs = 0;
    }
    return result;
  }

  /** SQLite would go on committing to a deleted file. */
  private checkInPlace(): void {
    if (this.currentInode() !== this.inode) {
      throw new Error('the file was moved or deleted. Restart the service.');
    }
  }

  private currentInode(): bigint | undefined {
    return statSync(this.path, { bigint: true, throwIfNoEntry: false })?.ino;
  }

  private statement(sql: string): Database.Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function opened(path: string, create: boolean, isFollowed: boolean): Database.Database {
  const database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  try {
    prepareTables(database, create);
    // A backup comes without it.
    if (isFollowed) database.pragma('journal_mode = WAL');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function prepareTables(database: Database.Database, create: boolean): void {
  // better-sqlite3's default for WAL files leaves the latest commits to a later fsync.
  database.pragma('synchronous = FULL');
  database.pragma('fullfsync = ON');
  // Otherwise an erased user's events would linger in the file's free space.
  database.pragma('secure_delete = ON');
  database.function('sha256', (text) => hash('sha256', String(text), 'hex'));
  if (database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'usher_log'").get()) {
    checkFormat(database.prepare('SELECT format FROM usher_log').pluck().get() as number);
  } else if (create) {
    database.pragma('auto_vacuum = INCREMENTAL');
    database
      .transaction(() => database.exec(CREATE_TABLES + insertHeadSql(randomUUID())))
      .immediate();
    database.pragma('journal_mode = WAL');
  } else {
    throw new LogMissingError(`${database.name} holds no ratings log.`);
  }
}
