import { InputError } from '../../common/input-error.js';

export interface DatasetSize {
  readonly ratings: number;
  readonly users: number;
  readonly movies: number;
  readonly genomeMovies: number;
  readonly tagApplications: number;
}

/** Scale 1: about the size of ml-latest. */
export const FULL_SIZE: DatasetSize = {
  ratings: 33_000_000,
  users: 331_000,
  movies: 86_000,
  genomeMovies: 16_376,
  tagApplications: 2_300_000,
};

const MAX_SCALE = 10;
/** Fifty users. Any fewer leave nothing to learn from. */
const SMALLEST_AUDIENCE = 0.00015;

/** The audience grows in step with the scale. As in real releases, the catalogue lags behind. */
export function datasetSize(scale: number): DatasetSize {
  if (!(scale > 0 && scale <= MAX_SCALE)) {
    throw new InputError(`The scale must be above 0 and at most ${MAX_SCALE}, not ${scale}.`);
  }
  const audience = Math.max(scale, SMALLEST_AUDIENCE);
  return {
    ratings: Math.round(FULL_SIZE.ratings * audience),
    users: Math.round(FULL_SIZE.users * audience),
    movies: Math.max(600, Math.round(FULL_SIZE.movies * scale ** 0.7)),
    genomeMovies: Math.max(100, Math.round(FULL_SIZE.genomeMovies * scale ** 0.65)),
    tagApplications: Math.round(FULL_SIZE.tagApplications * audience),
  };
}
