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
import { ScoreBuffers } from './score-buffers.js';
import type { TagVectors } from './tag-vectors.js';

export interface BoundedQuery {
  readonly direction: Float64Array;
  readonly count: number;
  /** The user of each profile, where they are only some. */
  readonly users?: Uint32Array;
  readonly admits?: (user: number) => boolean;
  /** Nobody below it is wanted. */
  readonly least?: number;
}

/** Finds the best few users exactly: a quick pass bounds everyone, and only the leaders are scored. */
export class BoundedSearch {
  private coarse: Promise<CoarseVectors> | undefined;
  private readonly buffers = new ScoreBuffers();

  constructor(
    private readonly tagVectors: TagVectors,
    private readonly order: UserOrder,
    private readonly threads: number,
  ) {}

  async best(
    profiles: Profiles,
    { direction, count, users, admits = () => true, least = -Infinity }: BoundedQuery,
  ): Promise<Scored[]> {
    const { tagVectors, threads } = this;
    const coarse = await (this.coarse ??= quantiseRows(
      tagVectors.trained.vectors,
      tagVectors.width,
    ));
    return this.buffers.lend(profiles.norms.length, async (bounds) => {
      await similarityBounds(profiles, coarse, direction, threads, bounds);
      let best: Scored[] = [];
      for (let done = 0, reach = 3 * count + 16, cut = least; ; done = reach, reach *= 8) {
        const { total, indexes } = await selectTop(bounds, reach, cut);
        const fresh = indexes.subarray(done).filter((at) => admits(users?.[at] ?? at));
        const scores =
          fresh.length > 0 ? await similarities(profiles, direction, threads, fresh) : [];
        fresh.forEach((at, place) => best.push({ index: users?.[at] ?? at, score: scores[place] }));
        best = best.sort(this.order).slice(0, count);
        if (best.length === count) cut = Math.max(cut, best.at(-1)?.score ?? Infinity);
        if (reach >= total || bounds[indexes[reach - 1]] < cut) return best;
      }
    });
  }
}
