import { largeBuffer, start } from './addon.js';
import { NO_INDEX, type SparseRows } from './shapes.js';

const SLICE_USERS = 8;
const MOST_NARROW = 65_535;

/**
 * Users' likes in sliced ELLPACK form: users with about as many likes share a slice, in which their
 * likes are interleaved. A cell holds a vector's row plus 1, and 0 pads.
 */
export interface LikeSlices {
  /** The user in each place, or `NO_INDEX`. */
  readonly users: Uint32Array;
  /** Where each slice starts, in likes per user. */
  readonly offsets: Uint32Array;
  /** The cells are in one of these, by how many rows there are. */
  readonly narrow?: Uint16Array;
  readonly wide?: Uint32Array;
}

export async function sliceLikes(
  likes: SparseRows,
  some: Uint32Array,
  rowCount: number,
): Promise<LikeSlices> {
  const users = longestFirst(likes, some);
  const offsets = new Uint32Array(users.length / SLICE_USERS + 1);
  for (let slice = 0; slice + 1 < offsets.length; slice++) {
    const first = users[slice * SLICE_USERS];
    offsets[slice + 1] = offsets[slice] + likes.ends[first] - likes.starts[first];
  }
  const size = offsets[offsets.length - 1] * SLICE_USERS;
  const slices =
    rowCount <= MOST_NARROW
      ? { users, offsets, narrow: new Uint16Array(largeBuffer(2 * size)) }
      : { users, offsets, wide: new Uint32Array(largeBuffer(4 * size)) };
  if (size > 0) await start('fillSlices', { ...slices, likes, rowCount });
  return slices;
}

/** A counting sort, padded to whole slices. */
function longestFirst({ starts, ends }: SparseRows, users: Uint32Array): Uint32Array {
  const lengths = new Uint32Array(users.length);
  let longest = 0;
  for (let at = 0; at < users.length; at++)
    longest = Math.max(longest, (lengths[at] = ends[users[at]] - starts[users[at]]));
  const next = new Uint32Array(longest + 2);
  for (let at = 0; at < users.length; at++) next[longest - lengths[at] + 1]++;
  for (let at = 1; at < next.length; at++) next[at] += next[at - 1];
  const sorted = new Uint32Array(SLICE_USERS * Math.ceil(users.length / SLICE_USERS));
  for (let at = 0; at < users.length; at++) sorted[next[longest - lengths[at]]++] = users[at];
  return sorted.fill(NO_INDEX, users.length);
}
