import {
  type CoarseVectors,
  type Profiles,
  quantiseRows,
  selectTop,
  similarities,
  similarityBounds,
} from '../../kernels/index.js';
import type { Scored } from '../best-scores.js';
import type { UserOrder } from './leaderboard.js';
import { ProfileSlicer, userAt } from './profile-slicer.js';
import { ScoreBuffers } from './score-buffers.js';
import type { TagVectors } from './tag-vectors.js';

export interface BoundedQuery {
  readonly direction: Float64Array;
  readonly count: number;
  /** Only these are searched. Pass the same array for as long as they are the same. */
  readonly users?: Uint32Array;
  readonly admits?: (user: number) => boolean;
  /** Nobody below it is wanted. */
  readonly least?: number;
}

/** Finds the best few users exactly: a quick pass bounds everyone, and only the leaders are scored. */
export class BoundedSearch {
  private coarse: Promise<CoarseVectors> | undefined;
  private readonly buffers = new ScoreBuffers();
  private readonly slicers: Record<'everyone' | 'some', ProfileSlicer>;

  constructor(
    private readonly tagVectors: TagVectors,
    private readonly order: UserOrder,
    private readonly threads: number,
  ) {
    const { width } = tagVectors;
    this.slicers = { everyone: new ProfileSlicer(width), some: new ProfileSlicer(width) };
  }

  async best(
    profiles: Profiles,
    { direction, count, users, admits = () => true, least = -Infinity }: BoundedQuery,
  ): Promise<Scored[]> {
    const { tagVectors, threads } = this;
    const coarse = await (this.coarse ??= quantiseRows(
      tagVectors.trained.vectors,
      tagVectors.width,
    ));
    const sliced = await this.slicers[users ? 'some' : 'everyone'].slice(profiles, users);
    return this.buffers.lend(sliced.weights.length, async (bounds) => {
      await similarityBounds(sliced, coarse, direction, threads, bounds);
      let best: Scored[] = [];
      for (let done = 0, reach = 3 * count + 16, cut = least; ; done = reach, reach *= 8) {
        const { total, indexes } = await selectTop(bounds, reach, cut);
        const fresh = indexes
          .subarray(done)
          .map((place) => userAt(sliced, place))
          .filter((user) => admits(user));
        const scores =
          fresh.length > 0 ? await similarities(profiles, direction, threads, fresh) : [];
        fresh.forEach((index, at) => best.push({ index, score: scores[at] }));
        best = best.sort(this.order).slice(0, count);
        if (best.length === count) cut = Math.max(cut, best.at(-1)?.score ?? Infinity);
        if (reach >= total || bounds[indexes[reach - 1]] < cut) return best;
      }
    });
  }
}
