import {
  BAND_ROWS,
  shortlist,
  type ShortlistQuery,
  writeByteRow,
} from '../../../../kernels/index.js';
import { withRoom } from '../../../arrays.js';
import type { Scored } from '../../../best-scores.js';

/** Movies in the order that settles ties, with the slot of each. */
export interface Order {
  readonly movies: Uint32Array;
  readonly slots: Uint32Array;
}

export interface RoughQuery extends ShortlistQuery {
  /** By movie. A change within one buffer must be told to `countChanged`. */
  readonly counts: Float64Array;
}

/**
 * The newcomers' vectors in 8 bits and their counts of events, laid out for the pass that every list takes over them.
 * An inverted file would read less, but one that read a tenth of 10,000 found only two thirds of the best ten.
 */
export class RoughVectors {
  private bands = new Uint8Array();
  /** The columns in which any vector has had a value. */
  private readonly isUsed: Uint8Array;
  /** These two are by slot. A slot without a movie has the count NaN. */
  private counts = new Float32Array();
  private places = new Uint32Array();
  private laidOut: { order: Order; counted: ArrayBufferLike } | undefined;
  /** The slots whose counts have changed since the last pass. */
  private readonly changed = new Set<number>();

  constructor(private readonly width: number) {
    this.isUsed = new Uint8Array(width);
  }

  put(slot: number, vector: Float32Array): void {
    const [{ width }, band] = [this, Math.floor(slot / BAND_ROWS)];
    const bands = (this.bands = withRoom(this.bands, (band + 1) * BAND_ROWS * width));
    const bytes = new Uint8Array(width);
    writeByteRow(vector, bytes);
    for (let k = 0; k < width; k++) {
      bands[(band * width + k) * BAND_ROWS + (slot % BAND_ROWS)] = bytes[k];
      this.isUsed[k] |= Number(vector[k] !== 0);
    }
  }

  countChanged(slot: number): void {
    this.changed.add(slot);
  }

  /** Pass the same `order` for as long as the movies are the same. */
  best(order: Order, query: RoughQuery, count: number): Scored[] {
    const { laidOut } = this;
    if (laidOut?.order !== order || laidOut.counted !== query.counts.buffer)
      this.layOut(order, query.counts);
    const { counts, places, isUsed } = this;
    for (const slot of this.changed) counts[slot] = query.counts[order.movies[places[slot]]] ?? 0;
    if (this.changed.size > 0) this.changed.clear();
    const bands = this.bands.subarray(0, counts.length * this.width);
    return shortlist({ bands, isUsed, counts, places, movies: order.movies }, query, count);
  }

  private layOut(order: Order, counts: Float64Array): void {
    const slotCount = order.slots.reduce((most, slot) => Math.max(most, slot + 1), 0);
    this.counts = new Float32Array(BAND_ROWS * Math.ceil(slotCount / BAND_ROWS)).fill(NaN);
    this.places = new Uint32Array(this.counts.length);
    order.slots.forEach((slot, place) => {
      this.counts[slot] = counts[order.movies[place]] ?? 0;
      this.places[slot] = place;
    });
    this.laidOut = { order, counted: counts.buffer };
    this.changed.clear();
  }
}
