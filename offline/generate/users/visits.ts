import { CLOSING_TIME, HOUR, WEEK, weekOf } from '../calendar.js';
import type { Rng } from '../rng.js';
import { MOST_SEEN_SHARE } from './activity.js';
import type { MovieSampler } from './movie-sampler.js';
import type { User } from './user.js';

/** Some ratings within an hour. */
export interface Visit {
  start: number;
  readonly size: number;
}

const LARGEST_VISIT = 200;
/** A newcomer has a backlog to rate. */
const FIRST_VISIT_FACTOR = 3;
/** From the start of one visit to that of the next. */
const LEAST_INTERVAL = 6 * HOUR;
const LAST_START = CLOSING_TIME - HOUR;

/** Spreads a user's ratings over visits, oldest first. They grow rarer as the novelty wears off. */
export function planVisits(user: User, catalogue: MovieSampler, rng: Rng): Visit[] {
  const sizes = visitSizes(user.ratingCount, rng);
  const delays = sizes.map((_, at) => (at === 0 ? 0 : rng.uniform() ** 2)).sort((a, b) => a - b);
  let earliest = user.joinTime;
  let seenCount = 0;
  const visits = sizes.map((size, at) => {
    let start = Math.max(earliest, user.joinTime + delays[at] * (user.leaveTime - user.joinTime));
    seenCount += size;
    // One who has seen much of what is out waits for more.
    while (
      start < LAST_START &&
      catalogue.countOutBy(weekOf(start)) * MOST_SEEN_SHARE < seenCount
    ) {
      start += 8 * WEEK * rng.uniform();
    }
    earliest = start + LEAST_INTERVAL;
    return { start: Math.floor(start), size };
  });
  // The waits may have pushed the last visits past the end of the data.
  let latest = LAST_START;
  for (const visit of visits.toReversed()) {
    visit.start = Math.min(visit.start, latest);
    latest = visit.start - LEAST_INTERVAL;
  }
  return visits;
}

function visitSizes(ratingCount: number, rng: Rng): number[] {
  const usualSize = 2 + Math.sqrt(ratingCount) / 2;
  const sizes: number[] = [];
  for (let left = ratingCount; left > 0;) {
    const mean = usualSize * (sizes.length === 0 ? FIRST_VISIT_FACTOR : 1);
    const size = Math.min(left, LARGEST_VISIT, 1 + Math.floor(rng.exponential(mean)));
    sizes.push(size);
    left -= size;
  }
  return sizes;
}
