import { lowerBound } from '../../common/lower-bound.js';

/** The fields of hnswlib's header that matter here, as places among 32-bit words. */
const HEADER = {
  count: 4,
  pointBytes: 6,
  labelOffset: 8,
  dataOffset: 10,
  topLevel: 12,
  entry: 13,
  links: 14,
  size: 24,
};
/** hnswlib looks at no fewer points, however few are wanted. */
const LEAST_POOL = 10;

/**
 * Searches an HNSW graph where it lies, in the file that hnswlib wrote. hnswlib's own reader would
 * give every process a copy. A point's number is its place in the file.
 */
export class Graph {
  readonly size: number;
  private readonly words: Uint32Array;
  private readonly floats: Float32Array;
  private readonly pointWords: number;
  private readonly dataAt: number;
  /** Where each point's lists of links above the ground level start. */
  private upperStarts: Uint32Array | undefined;
  /** For each point, the number of the last search that met it. */
  private seenIn: Float64Array | undefined;
  private searches = 0;

  constructor(file: ArrayBuffer) {
    const length = Math.floor(file.byteLength / 4);
    [this.words, this.floats] = [
      new Uint32Array(file, 0, length),
      new Float32Array(file, 0, length),
    ];
    this.size = this.words[HEADER.count];
    this.pointWords = this.words[HEADER.pointBytes] / 4;
    this.dataAt = HEADER.size + this.words[HEADER.dataOffset] / 4;
  }

  get isWhole(): boolean {
    return (
      this.words.length >= HEADER.size &&
      this.findUpperStarts()[this.size] === this.words.length + 1
    );
  }

  /** About the `count` points nearest to `query`, nearest first. */
  nearest(query: Float32Array, count: number): number[] {
    const { words } = this;
    const distanceTo = (point: number): number => this.distance(point, query);
    const upperStarts = this.findUpperStarts();

    let entry = words[HEADER.entry];
    let least = distanceTo(entry);
    for (let level = words[HEADER.topLevel]; level > 0;) {
      const from = entry;
      for (const point of this.linksAt(
        upperStarts[from] + (level - 1) * (words[HEADER.links] + 1),
      )) {
        const distance = distanceTo(point);
        if (distance < least) [entry, least] = [point, distance];
      }
      if (entry === from) level--;
    }

    const room = Math.max(count, LEAST_POOL);
    const pool = [{ point: entry, distance: least, isOpen: true }];
    const [seenIn, search] = [(this.seenIn ??= new Float64Array(this.size)), ++this.searches];
    seenIn[entry] = search;
    for (let next = 0; next < pool.length;) {
      const from = pool[next++];
      if (!from.isOpen) continue;
      from.isOpen = false;
      for (const point of this.linksOf(from.point)) {
        if (seenIn[point] === search) continue;
        seenIn[point] = search;
        const distance = distanceTo(point);
        if (pool.length === room && distance >= pool[room - 1].distance) continue;
        const place = lowerBound(pool.length, (at) => pool[at].distance <= distance);
        pool.splice(place, 0, { point, distance, isOpen: true });
        if (pool.length > room) pool.pop();
        next = Math.min(next, place);
      }
    }
    return pool.slice(0, count).map(({ point }) => point);
  }

  /** Squared, as all distances here are. */
  distance(point: number, to: Float32Array): number {
    const { floats } = this;
    let sum = 0;
    for (let k = 0, at = this.dataAt + point * this.pointWords; k < to.length; k++, at++) {
      const gap = floats[at] - to[k];
      sum += gap * gap;
    }
    return sum;
  }

  /** Among the points that it is linked to. */
  distanceToNearest(point: number): number {
    const own = this.vectorOf(point);
    return this.linksOf(point).reduce(
      (least, other) => Math.min(least, this.distance(other, own)),
      Infinity,
    );
  }

  /** A copy of the file in which each vacant point lies amid its neighbours, so that no trace of an erased person's taste stays. */
  blurred(isVacant: (point: number) => boolean): Uint8Array {
    const copy = this.floats.slice();
    for (let point = 0; point < this.size; point++) {
      if (!isVacant(point)) continue;
      const own = this.vectorOf(point, copy).fill(0);
      const others = this.linksOf(point).filter((other) => !isVacant(other));
      for (const other of others) {
        const theirs = this.vectorOf(other);
        for (let k = 0; k < own.length; k++) own[k] += theirs[k] / others.length;
      }
    }
    return new Uint8Array(copy.buffer);
  }

  private vectorOf(point: number, floats = this.floats): Float32Array {
    const start = this.dataAt + point * this.pointWords;
    const { words } = this;
    return floats.subarray(
      start,
      start + (words[HEADER.labelOffset] - words[HEADER.dataOffset]) / 4,
    );
  }

  private linksOf(point: number): Uint32Array {
    return this.linksAt(HEADER.size + point * this.pointWords);
  }

  private linksAt(at: number): Uint32Array {
    return this.words.subarray(at + 1, at + 1 + (this.words[at] & 0xffff));
  }

  private findUpperStarts(): Uint32Array {
    if (this.upperStarts) return this.upperStarts;
    const starts = new Uint32Array(this.size + 1);
    // Each point's lists follow their length in bytes.
    starts[0] = HEADER.size + this.size * this.pointWords + 1;
    for (let point = 0; point < this.size; point++)
      starts[point + 1] = starts[point] + this.words[starts[point] - 1] / 4 + 1;
    return (this.upperStarts = starts);
  }
}
