import { pooled } from '../../kernels/index.js';
import { withRoom } from '../arrays.js';

/** A time times this, plus a place below it, is still exact in float64. */
const MOST_PACKED_PLACES = 2 ** 21;

let scratch = new Uint32Array();

/**
 * Turns one user's `places`, which are distinct and only break ties between times, into ranks from
 * 0 for the oldest rating.
 */
export function rankInPlace(places: Uint32Array, times: Uint32Array | null | undefined): void {
  let span = 0;
  for (let j = 0; j < places.length; j++) span = Math.max(span, places[j] + 1);
  if (span <= MOST_PACKED_PLACES) {
    const before = (scratch = withRoom(scratch, span + 1)).fill(0, 0, span + 1);
    for (let j = 0; j < places.length; j++) before[places[j] + 1] = 1;
    for (let place = 1; place < span; place++) before[place] += before[place - 1];
    for (let j = 0; j < places.length; j++) places[j] = before[places[j]];
    // Live events mostly come in order of time, and then there is nothing to sort.
    if (!times || followTimes(places, times, before)) return;
  } else {
    const order = Array.from(places.keys());
    order.sort((a, b) => (times ? times[a] - times[b] : 0) || places[a] - places[b]);
    return order.forEach((j, rank) => (places[j] = rank));
  }
  // Packed keys sort natively, which is several times faster than a comparison function.
  const [keys, positionOf] = [new Float64Array(places.length), new Uint32Array(span)];
  for (let j = 0; j < places.length; j++) {
    keys[j] = (times ? times[j] : 0) * MOST_PACKED_PLACES + places[j];
    positionOf[places[j]] = j;
  }
  keys.sort();
  for (let rank = 0; rank < keys.length; rank++) {
    const time = Math.floor(keys[rank] / MOST_PACKED_PLACES);
    places[positionOf[keys[rank] - time * MOST_PACKED_PLACES]] = rank;
  }
}

function followTimes(ranks: Uint32Array, times: Uint32Array, room: Uint32Array): boolean {
  for (let j = 0; j < ranks.length; j++) room[ranks[j]] = times[j];
  for (let rank = 1; rank < ranks.length; rank++) if (room[rank] < room[rank - 1]) return false;
  return true;
}

/** The positions of one user's ratings, oldest first. */
export function oldestFirst(ranks: Uint32Array): Uint32Array {
  const positions = pooled(Uint32Array, ranks.length);
  for (let j = 0; j < ranks.length; j++) positions[ranks[j]] = j;
  return positions;
}

/** A visit starts after more than this many seconds of a user's silence. */
export const VISIT_GAP = 3600;
