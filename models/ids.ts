import { lowerBound } from '../common/lower-bound.js';

/** An opaque user or movie id. In canonical form, only a plain safe integer is a number. */
export type Id = number | string;

/** `"196"` becomes `196`; `"007"` and `"1e3"` stay strings. */
export function canonicalId(id: Id): Id {
  const number = Number(id);
  return Number.isSafeInteger(number) && String(number) === String(id) ? number + 0 : String(id);
}

/** Numbers first, then strings by code point, which is how SQL engines sort UTF-8. */
export function compareIds(a: Id, b: Id): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  return typeof b === 'number' ? 1 : compareText(a, b);
}

export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) {
      return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
    }
  }
  return a.length - b.length;
}

/**
 * Numbers ids from 0. The trained ids are sorted, so among them a lower index is a lower id, and a
 * binary search spares building a map at start-up. Ids added later follow in order of arrival.
 */
export class IdIndex {
  private readonly addedIds: Id[] = [];
  private readonly addedIndexes = new Map<Id, number>();

  constructor(private readonly sortedIds: readonly Id[]) {}

  /** How many of the ids, from index 0, are in order. */
  get sortedCount(): number {
    return this.sortedIds.length;
  }

  get size(): number {
    return this.sortedIds.length + this.addedIds.length;
  }

  idAt(index: number): Id {
    const trained = this.sortedIds.length;
    return index < trained ? this.sortedIds[index] : this.addedIds[index - trained];
  }

  indexOf(given: Id): number | undefined {
    const id = canonicalId(given);
    const ids = this.sortedIds;
    const at = lowerBound(ids.length, (position) => compareIds(ids[position], id) < 0);
    return ids[at] === id ? at : this.addedIndexes.get(id);
  }

  /** The id's index, which is new if the id is. */
  intern(given: Id): number {
    const known = this.indexOf(given);
    if (known !== undefined) return known;
    const id = canonicalId(given);
    this.addedIndexes.set(id, this.size);
    this.addedIds.push(id);
    return this.size - 1;
  }
}
