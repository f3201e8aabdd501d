import { CLOSING_TIME, DAY, OPENING_TIME, YEAR } from '../calendar.js';
import type { Rng } from '../rng.js';
import { momentAt } from './movie-sampler.js';
import type { Samplers } from './samplers.js';
import { type Style, STYLE_DIMENSIONS, styleNear } from '../styles/style.js';

export interface User {
  readonly ratingCount: number;
  /** Favourite niches, the dearest first. */
  readonly niches: readonly number[];
  readonly taste: Style;
  /** How often the user watches what everybody watches. */
  readonly mainstreamShare: number;
  /** Stars above or below the usual rating. */
  readonly bias: number;
  /** The standard deviation, in stars, of what nothing explains. */
  readonly noise: number;
  readonly usesHalfStars: boolean;
  readonly joinTime: number;
  readonly leaveTime: number;
}

export function createUser(
  ratingCount: number,
  samplers: Samplers,
  nicheStyles: readonly Style[],
  rng: Rng,
): User {
  const { joinTime, leaveTime } = pickStay(ratingCount, rng);
  const moment = momentAt(leaveTime, rng);
  // A niche gains fans through its hits, so large niches have large audiences.
  const niches = Array.from(
    { length: 2 + rng.below(2 + Math.log2(ratingCount)) },
    () => samplers.movies[samplers.mainstream.draw(moment, rng) ?? 0].premise.niche,
  );
  return {
    ratingCount,
    niches,
    taste: styleNear(blendNiches(niches, nicheStyles), 0.75, rng),
    mainstreamShare: 0.15 + 0.5 * rng.uniform(),
    // Those who rate little mostly rate what they love.
    bias: 0.45 * rng.normal() - 0.04 * Math.log(ratingCount / 250),
    noise: 0.74 * rng.logNormal(0.22),
    usesHalfStars: rng.chance(0.8),
    joinTime,
    leaveTime,
  };
}

/** Most users come for some weeks. Keen ones stay for years. */
function pickStay(ratingCount: number, rng: Rng): Pick<User, 'joinTime' | 'leaveTime'> {
  const joinTime = OPENING_TIME + rng.uniform() ** 0.9 * (CLOSING_TIME - DAY - OPENING_TIME);
  const stays = rng.chance(ratingCount / (ratingCount + 150));
  const leaveTime = joinTime + (stays ? 2 * YEAR : 30 * DAY) * rng.logNormal(1.2);
  return { joinTime, leaveTime: Math.min(leaveTime, CLOSING_TIME) };
}

function blendNiches(niches: readonly number[], nicheStyles: readonly Style[]): Style {
  const blend = new Float64Array(STYLE_DIMENSIONS);
  niches.forEach((niche, place) => {
    nicheStyles[niche].forEach((value, axis) => (blend[axis] += value / (place + 1)));
  });
  const length = Math.hypot(...blend);
  return blend.map((value) => value / length);
}
