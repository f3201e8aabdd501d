import { hash } from 'node:crypto';
import type { Id, IdIndex } from '../ids.js';
import type { UserDigest } from './entry.js';

/** Logs store these, so the form cannot change. The id must be canonical. */
export function digestOf(userId: Id, salt: string): string {
  return hash('sha256', JSON.stringify([salt, userId]), 'hex');
}

/** Enough of a digest to tell ids apart, as a number, which takes far less memory. */
const keyOf = (digest: string): number => parseInt(digest.slice(0, 13), 16);

/** Finds whom a digest stands for. Ids are hashed only once one is asked for, and then only once. */
export class UserDigests {
  private readonly bySalt = new Map<string, { ids: Map<number, Id>; hashed: number[] }>();

  constructor(private readonly indexes: readonly IdIndex[]) {}

  find({ digest, salt }: UserDigest): Id | undefined {
    const known = this.bySalt.get(salt) ?? {
      ids: new Map<number, Id>(),
      hashed: this.indexes.map(() => 0),
    };
    this.bySalt.set(salt, known);
    this.indexes.forEach((index, at) => {
      while (known.hashed[at] < index.size) {
        const id = index.idAt(known.hashed[at]++);
        known.ids.set(keyOf(digestOf(id, salt)), id);
      }
    });
    const id = known.ids.get(keyOf(digest));
    return id !== undefined && digestOf(id, salt) === digest ? id : undefined;
  }
}
