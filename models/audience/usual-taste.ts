import type { IdIndex } from '../ids.js';
import type { TrainedProfiles } from './live-profiles.js';
import type { TagRelevance, TagVectors } from './tag-vectors.js';

/** Means of the same vectors differ by their rounding, which says nothing of taste. */
const ROUNDING = 1e-9;

/** The mean of the trained users' profiles, and how one profile stands out from it. */
export class UsualTaste {
  private usual: { readonly erased: number; readonly profile: Float64Array } | undefined;

  constructor(
    private readonly profiles: TrainedProfiles,
    private readonly tagVectors: TagVectors,
    private readonly users: IdIndex,
  ) {}

  /** The tags in which a profile stands furthest above the usual one, each with that difference. */
  distinctiveTags(profile: Float64Array | undefined): TagRelevance[] {
    if (!profile) return [];
    const erased = this.users.retiredCount;
    if (this.usual?.erased !== erased) this.usual = { erased, profile: this.meanProfile() };
    const usual = this.usual.profile;
    const excess = profile.map((relevance, tag) => relevance - usual[tag]);
    return this.tagVectors.strongestTags(excess).filter(({ relevance }) => relevance > ROUNDING);
  }

  /**
   * A mean of means is a weighted sum of the movies' vectors, so no profile need be formed. It is
   * all zeros if nobody has a profile.
   */
  private meanProfile(): Float64Array {
    const { offsets, columns } = this.profiles;
    const { width, trained } = this.tagVectors;
    const { vectors, movies } = trained;
    const weights = new Float64Array(movies.length);
    let profileCount = 0;
    for (let user = 0; user + 1 < offsets.length; user++) {
      const start = offsets[user];
      const end = offsets[user + 1];
      if (end === start || this.users.isRetired(user)) continue;
      profileCount++;
      const share = 1 / (end - start);
      for (let at = start; at < end; at++) weights[columns[at]] += share;
    }
    const mean = new Float64Array(width);
    for (let row = 0; row < weights.length; row++) {
      if (weights[row] === 0) continue;
      const weight = weights[row] / profileCount;
      for (let tag = 0; tag < width; tag++) mean[tag] += weight * vectors[row * width + tag];
    }
    return mean;
  }
}
