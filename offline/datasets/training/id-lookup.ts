import type { Id } from '../../../models/ids.js';
import type { DuckDb } from '../../engines/duckdb.js';
import { FIRST_TEXT_ID } from '../tables/text-ids.js';

const WORD = 2 ** 32;
const TEXT_HIGH_WORD = Number(FIRST_TEXT_ID) / WORD;
const MAX_TABLE_SIZE = 2 ** 24;

/** Numbers a sorted set of ids, and finds them from their raw 64 bits without making a BigInt. */
export class IdLookup {
  private readonly smallIndexes: Uint32Array;
  private readonly textIndexes: Uint32Array;
  private readonly areSmall: boolean;
  private readonly otherIndexes = new Map<number, number>();

  private constructor(readonly keys: BigInt64Array) {
    const lastSmall = keys.findLast((key) => key >= 0n && key < MAX_TABLE_SIZE) ?? -1n;
    const lastText = keys.findLast((key) => key >= FIRST_TEXT_ID) ?? FIRST_TEXT_ID - 1n;
    this.areSmall = keys[0] >= 0n && keys.at(-1) === lastSmall;
    this.smallIndexes = new Uint32Array(Number(lastSmall) + 1);
    this.textIndexes = new Uint32Array(Number(lastText - FIRST_TEXT_ID) + 1);
    keys.forEach((key, index) => {
      if (key >= FIRST_TEXT_ID) this.textIndexes[Number(key - FIRST_TEXT_ID)] = index;
      else if (key >= 0n && key <= lastSmall) this.smallIndexes[Number(key)] = index;
      else this.otherIndexes.set(Number(key), index);
    });
  }

  /** The distinct ids in one column of these tables. */
  static async of(database: DuckDb, column: string, tables: readonly string[]): Promise<IdLookup> {
    const all = tables.map((table) => `SELECT ${column} FROM ${table}`).join(' UNION ALL ');
    const keys: bigint[] = [];
    await database.scan(`SELECT DISTINCT * FROM (${all}) ORDER BY 1`, [8], ([ids]) => {
      keys.push(...new BigInt64Array(ids));
    });
    return new IdLookup(BigInt64Array.from(keys));
  }

  get size(): number {
    return this.keys.length;
  }

  ids(decode: (id: bigint) => Id): Id[] {
    return Array.from(this.keys, decode);
  }

  indexOf(id: bigint): number {
    return this.indexOfWords(Number(BigInt.asUintN(32, id)), Number(id >> 32n));
  }

  /** How to scan a column of these ids. Where they allow it, 4 bytes halve what is copied. */
  scanned(column: string): { sql: string; width: number } {
    return this.areSmall ? { sql: `${column}::INTEGER`, width: 4 } : { sql: column, width: 8 };
  }

  /** Writes the index of each id in a raw vector, as `scanned` asks for it. */
  writeIndexes(vector: ArrayBufferLike, target: Uint32Array, offset: number): void {
    const words = new Int32Array(vector);
    const small = this.smallIndexes;
    if (this.areSmall) {
      for (let at = 0; at < words.length; at++) target[offset + at] = small[words[at]];
      return;
    }
    for (let at = 0, end = words.length; at < end; at += 2) {
      const low = words[at];
      const isSmall = words[at + 1] === 0 && low >= 0 && low < small.length;
      target[offset++] = isSmall ? small[low] : this.indexOfWords(low >>> 0, words[at + 1]);
    }
  }

  private indexOfWords(low: number, high: number): number {
    if (high === 0 && low < this.smallIndexes.length) return this.smallIndexes[low];
    if (high === TEXT_HIGH_WORD) return this.textIndexes[low];
    return this.otherIndexes.get(high * WORD + low) as number;
  }
}
