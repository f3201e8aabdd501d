import { lowerBound } from '../common/lower-bound.js';

/** An opaque user or movie id. In canonical form, only a plain safe integer is a number. */
export type Id = number | string;

/** `"196"` becomes `196`; `"007"` and `"1e3"` stay strings. */
export function canonicalId(id: Id): Id {
  if (typeof id === 'number' && Number.isSafeInteger(id)) return id + 0;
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
  private readonly retired = new Set<number>();
  private readonly addedByIds: number[] = [];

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
    // Ids mostly count up without a gap, and then no search is needed.
    const guess = typeof id === 'number' && typeof ids[0] === 'number' ? id - ids[0] : -1;
    const at =
      guess >= 0 && guess < ids.length && ids[guess] === id
        ? guess
        : lowerBound(ids.length, (position) => compareIds(ids[position], id) < 0);
    return ids[at] === id && !this.isRetired(at) ? at : this.addedIndexes.get(id);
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

  /** Makes the id unknown, and gives the index that it had. If it comes again, it gets a new one. */
  retire(id: Id): number | undefined {
    const index = this.indexOf(id);
    if (index !== undefined) this.retired.add(index);
    this.addedIndexes.delete(canonicalId(id));
    return index;
  }

  isRetired(index: number): boolean {
    return this.retired.size > 0 && this.retired.has(index);
  }

  get retiredCount(): number {
    return this.retired.size;
  }

  *ids(): Generator<Id> {
    for (let index = 0; index < this.size; index++)
      if (!this.isRetired(index)) yield this.idAt(index);
  }

  /** Orders two indexes by their ids. */
  readonly compare = (a: number, b: number): number =>
    Math.max(a, b) < this.sortedIds.length ? a - b : compareIds(this.idAt(a), this.idAt(b));

  /** The indexes of the ids that were added later, in the order of those ids. */
  addedInOrder(): readonly number[] {
    const order = this.addedByIds;
    if (order.length === this.addedIds.length) return order;
    while (order.length < this.addedIds.length) order.push(this.sortedCount + order.length);
    return order.sort(this.compare);
  }
}
