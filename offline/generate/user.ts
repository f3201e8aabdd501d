import { MOST_SEEN_SHARE } from './activity.js';
import { CLOSING_TIME, DAY, LAST_YEAR, OPENING_TIME, YEAR, yearOf } from './calendar.js';
import type { Dice } from './dice.js';
import type { Shelves } from './shelves.js';
import { type Style, STYLE_DIMENSIONS, styleNear } from './style.js';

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
  readonly lastYear: number;
}

export function createUser(
  ratingCount: number,
  shelves: Shelves,
  nicheStyles: readonly Style[],
  dice: Dice,
): User {
  const { joinTime, leaveTime } = pickStay(ratingCount, shelves, dice);
  const lastYear = yearOf(leaveTime);
  // A niche gains fans through its hits, so large niches have large audiences.
  const niches = Array.from(
    { length: 2 + dice.below(2 + Math.log2(ratingCount)) },
    () => shelves.movies[shelves.mainstream.draw(lastYear, dice) ?? 0].premise.niche,
  );
  return {
    ratingCount,
    niches,
    taste: styleNear(blendNiches(niches, nicheStyles), 0.75, dice),
    mainstreamShare: 0.15 + 0.5 * dice.uniform(),
    // Those who rate little mostly rate what they love.
    bias: 0.45 * dice.normal() - 0.04 * Math.log(ratingCount / 250),
    noise: 0.74 * dice.logNormal(0.22),
    usesHalfStars: dice.chance(0.8),
    joinTime,
    leaveTime,
    lastYear,
  };
}

/** Most users come for a day. Keen ones stay for years, until enough movies are out. */
function pickStay(
  ratingCount: number,
  shelves: Shelves,
  dice: Dice,
): Pick<User, 'joinTime' | 'leaveTime'> {
  const joinTime = OPENING_TIME + dice.uniform() ** 0.9 * (CLOSING_TIME - DAY - OPENING_TIME);
  const returns = dice.chance(ratingCount / (ratingCount + 150));
  let leaveTime = joinTime + (returns ? 2 * YEAR * dice.logNormal(1.2) : DAY / 8);
  while (
    yearOf(leaveTime) < LAST_YEAR &&
    shelves.archive.countOutBy(yearOf(leaveTime)) * MOST_SEEN_SHARE < ratingCount
  ) {
    leaveTime += YEAR;
  }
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
