import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';
import { affinity } from '../styles/style.js';
import type { User } from './user.js';

const USUAL_STARS = 3.23;
const STARS_PER_AFFINITY = 2;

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
