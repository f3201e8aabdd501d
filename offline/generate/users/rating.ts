import { DAY } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';
import { affinity } from '../styles/style.js';
import type { User } from './user.js';

const USUAL_STARS = 3.23;
const STARS_PER_AFFINITY = 2;
const FIRST_VISIT = DAY / 8;

/** From 0.5 to 5, in half stars. */
export function rate(user: User, movie: Movie, rng: Rng): number {
  const opinion =
    USUAL_STARS +
    user.bias +
    movie.quality +
    STARS_PER_AFFINITY * affinity(user.taste, movie.style) +
    user.noise * rng.normal();
  const step = user.usesHalfStars ? 0.5 : 1;
  return Math.min(5, Math.max(step, Math.round(opinion / step) * step));
}

/** Many ratings come in a burst on the first visit, and none before the movie is out. */
export function ratingTime(user: User, movie: Movie, rng: Rng): number {
  if (movie.releaseTime <= user.joinTime && rng.chance(0.45)) {
    return Math.floor(user.joinTime + rng.uniform() * FIRST_VISIT);
  }
  const from = Math.max(user.joinTime, movie.releaseTime);
  // One who has left by the premiere comes back for it.
  const until = user.leaveTime > from ? user.leaveTime : from + 30 * DAY;
  return Math.floor(from + rng.uniform() ** 2 * (until - from));
}
