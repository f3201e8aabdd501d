import {
  type LikeSlices,
  NO_INDEX,
  type Profiles,
  type SlicedProfiles,
  sliceLikes,
} from '../../kernels/index.js';
import { range } from '../arrays.js';

/** Once more than this share of the users has changed, come or gone, all are sliced again. */
const MOST_RECENT = 1 / 16;

interface Settled {
  readonly slices: LikeSlices;
  readonly of: Profiles;
  readonly placeOf: Uint32Array;
}

/** Keeps a set of users sliced. For a new snapshot it slices only those who have changed. */
export class ProfileSlicer {
  private settled: Settled | undefined;
  private latest:
    { of: Profiles; users: Uint32Array | undefined; sliced: Promise<SlicedProfiles> } | undefined;

  constructor(private readonly width: number) {}

  /** Without `users`, everyone. */
  slice(profiles: Profiles, users?: Uint32Array): Promise<SlicedProfiles> {
    const { latest } = this;
    if (latest?.of === profiles && latest.users === users) return latest.sliced;
    const next = (): Promise<SlicedProfiles> =>
      this.update(profiles, users ?? range(profiles.norms.length));
    // In turn, so that the queries that come during a full slicing do not each start one.
    const sliced = latest ? latest.sliced.then(next, next) : next();
    this.latest = { of: profiles, users, sliced };
    return sliced;
  }

  private async update(profiles: Profiles, users: Uint32Array): Promise<SlicedProfiles> {
    const { vectors, likes, norms } = profiles;
    const rowCount = vectors.length / this.width;
    let { settled } = this;
    let found = settled && compare(settled, profiles, users);
    if (!settled || !found || found.misfits > MOST_RECENT * users.length + 8) {
      const slices = await sliceLikes(likes, users, rowCount);
      const placeOf = new Uint32Array(norms.length).fill(NO_INDEX);
      for (let place = 0; place < users.length; place++) placeOf[slices.users[place]] = place;
      this.settled = settled = { slices, of: profiles, placeOf };
      found = compare(settled, profiles, users);
    }
    const recent = await sliceLikes(likes, found.changed, rowCount);
    const first = found.weights.length;
    const weights = new Float32Array(first + recent.users.length);
    weights.set(found.weights);
    for (let at = 0; at < found.changed.length; at++)
      weights[first + at] = weightOf(norms[recent.users[at]]);
    return { vectors, settled: settled.slices, recent, weights };
  }
}

export function userAt({ settled, recent }: SlicedProfiles, place: number): number {
  const { length } = settled.users;
  return place < length ? settled.users[place] : recent.users[place - length];
}

function weightOf(norm: number): number {
  return norm > 0 ? 1 / norm : 0;
}

/** `LiveProfiles` appends a changed user's likes, so the same extent in the same array holds the same likes. */
function compare(
  { slices, of: { likes: before }, placeOf }: Settled,
  { likes: { starts, ends, columns }, norms }: Profiles,
  users: Uint32Array,
): { weights: Float32Array; changed: Uint32Array; misfits: number } {
  const weights = new Float32Array(slices.users.length);
  const changed: number[] = [];
  const known = columns === before.columns ? placeOf.length : 0;
  for (let at = 0; at < users.length; at++) {
    const user = users[at];
    const isSame =
      user < known &&
      placeOf[user] !== NO_INDEX &&
      starts[user] === before.starts[user] &&
      ends[user] === before.ends[user];
    if (isSame) weights[placeOf[user]] = weightOf(norms[user]);
    else changed.push(user);
  }
  const unused = weights.length - (users.length - changed.length);
  return { weights, changed: Uint32Array.from(changed), misfits: Math.max(changed.length, unused) };
}
