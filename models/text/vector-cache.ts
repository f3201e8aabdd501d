import { hash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import Database from 'better-sqlite3';
import { cachePath } from '../../common/cache-path.js';

/**
 * The vectors that one text model has made on this machine. A service, its trainer and a training that
 * was held back or killed all share them. It only saves time, so where it fails, texts are encoded again.
 */
export class VectorCache {
  private readonly select: Database.Statement<[Buffer], Buffer> | undefined;
  private readonly insert: Database.Statement<[Buffer, Uint8Array]> | undefined;

  constructor(modelDigest: string) {
    const database = quietly(() => {
      mkdirSync(cachePath('text'), { recursive: true, mode: 0o700 });
      return new Database(cachePath('text', `${modelDigest}.db`), { timeout: 1000 }).exec(`
        PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
        CREATE TABLE IF NOT EXISTS vectors (digest BLOB PRIMARY KEY, vector BLOB NOT NULL)`);
    });
    this.select = database
      ?.prepare<[Buffer], Buffer>('SELECT vector FROM vectors WHERE digest = ?')
      .pluck();
    this.insert = database?.prepare('INSERT OR IGNORE INTO vectors VALUES (?, ?)');
  }

  async through(text: string, encode: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const digest = hash('sha256', text, 'buffer');
    const kept = quietly(() => this.select?.get(digest));
    if (kept) return kept;
    const vector = await encode();
    quietly(() => this.insert?.run(digest, vector));
    return vector;
  }
}

function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
