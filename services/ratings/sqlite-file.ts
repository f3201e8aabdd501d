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
  BEGIN_COMPACTION,
  checkFormat,
  CREATE_TABLES,
  hashKeysSql,
  insertHeadSql,
  LOG_FORMAT,
  type RangeRow,
  type Rewrite,
  SELECT_RANGE,
} from './log-database.js';
import { LogMissingError } from './log-errors.js';

const BUSY_TIMEOUT_MS = 5000;
const CHECKPOINT_TRIES = 10;
const CHECKPOINT_PAUSE_MS = 200;

/** An open SQLite log. Every call blocks, so it belongs on a thread of its own. */
export class SqliteFile {
  private readonly database: Database.Database;
  private readonly inode: bigint | undefined;
  /** The folder of the copy that is read in place of a log in a read-only folder. */
  private readonly copy: string | undefined;
  private readonly statements = new Map<string, Database.Statement>();

  constructor(
    private readonly path: string,
    create: boolean,
  ) {
    if (create) mkdirSync(dirname(path), { recursive: true });
    else if (!existsSync(path)) throw new LogMissingError(`There is no ratings log at ${path}.`);
    try {
      this.database = opened(path, create);
    } catch (error) {
      if (
        create ||
        !/^SQLITE_(READONLY|CANTOPEN)/.test((error as NodeJS.ErrnoException).code ?? '')
      )
        throw error;
      // Even a reader makes two files beside the log, unless a writer has it open and has made them.
      this.copy = mkdtempSync(join(tmpdir(), 'usher-log-'));
      for (const end of ['', '-wal'].filter((one) => existsSync(path + one))) {
        copyFileSync(path + end, join(this.copy, `log${end}`));
        chmodSync(join(this.copy, `log${end}`), 0o600);
      }
      this.database = opened(join(this.copy, 'log'), false);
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
      ).run(batch);
      return undefined;
    });
    return insert.immediate();
  }

  select(from: number, span: number): RangeRow {
    this.checkInPlace();
    return this.statement(SELECT_RANGE).get({ 1: from, 2: span }) as RangeRow;
  }

  beginCompaction(): void {
    this.database.transaction(() => this.database.exec(BEGIN_COMPACTION)).immediate();
  }

  rewrite(batches: readonly Rewrite[]): void {
    const update = this.statement(
      'UPDATE usher_batches SET ratings = $after WHERE start = $start AND ratings = $before',
    );
    this.database.transaction(() => batches.forEach((batch) => update.run(batch))).immediate();
  }

  endCompaction(): void {
    const { database } = this;
    database.function('sha256', (text) => hash('sha256', String(text), 'hex'));
    database.exec(hashKeysSql((column) => `sha256(${column})`));
    // Old text lingers in the file's free space, and then in the write-ahead log.
    database.exec('VACUUM');
    for (let tries = 0; tries < CHECKPOINT_TRIES; tries++) {
      if (database.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, CHECKPOINT_PAUSE_MS);
    }
    throw new Error('a reader keeps the write-ahead log from being emptied. Compact it again.');
  }

  close(): void {
    this.database.close();
    if (this.copy) rmSync(this.copy, { recursive: true, force: true });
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

function opened(path: string, create: boolean): Database.Database {
  const database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  try {
    prepareTables(database, create);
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
  if (database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'usher_log'").get()) {
    checkFormat(database.prepare('SELECT format FROM usher_log').pluck().get() as number);
  } else if (create) {
    database
      .transaction(() => database.exec(CREATE_TABLES + insertHeadSql(randomUUID())))
      .immediate();
  } else {
    throw new LogMissingError(`${database.name} holds no ratings log.`);
  }
  if (create) database.pragma('journal_mode = WAL');
}
