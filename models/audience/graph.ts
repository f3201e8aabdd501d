import { lowerBound } from '../../common/lower-bound.js';

/** The fields of hnswlib's header that matter here, as places among 32-bit words. */
const HEADER = {
  count: 4,
  pointBytes: 6,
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
    const { words, floats, pointWords, dataAt } = this;
    const distanceTo = (point: number): number => {
      let sum = 0;
      for (let k = 0, at = dataAt + point * pointWords; k < query.length; k++, at++) {
        const gap = floats[at] - query[k];
        sum += gap * gap;
      }
      return sum;
    };
    const linksAt = (at: number): Uint32Array =>
      words.subarray(at + 1, at + 1 + (words[at] & 0xffff));
    const upperStarts = this.findUpperStarts();

    let entry = words[HEADER.entry];
    let least = distanceTo(entry);
    for (let level = words[HEADER.topLevel]; level > 0;) {
      const from = entry;
      for (const point of linksAt(upperStarts[from] + (level - 1) * (words[HEADER.links] + 1))) {
        const distance = distanceTo(point);
        if (distance < least) [entry, least] = [point, distance];
      }
      if (entry === from) level--;
    }

    const room = Math.max(count, LEAST_POOL);
    const pool = [{ point: entry, distance: least, isOpen: true }];
    const seen = new Set([entry]);
    for (let next = 0; next < pool.length;) {
      const from = pool[next++];
      if (!from.isOpen) continue;
      from.isOpen = false;
      for (const point of linksAt(HEADER.size + from.point * pointWords)) {
        if (seen.size === seen.add(point).size) continue;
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
