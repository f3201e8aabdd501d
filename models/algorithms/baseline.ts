import { type History, meanRating } from '../ratings/history.js';
import { clampToScale, type RatingScale } from '../ratings/rating-scale.js';
import type { TrainedRatings } from '../ratings/ratings.js';
import {
  type Algorithm,
  type Predictor,
  rankByScores,
  type Ranking,
  type ListRequest,
} from './algorithm.js';

export interface TrainedBaseline {
  /** Each movie's mean deviation, from −1 to 1. */
  readonly deviations: Float64Array;
}

/** The room between a user's mean and the end of the scale on the side of `rating`. */
export function headroom(rating: number, mean: number, scale: RatingScale): number {
  if (rating > mean) return scale.high - mean;
  return rating < mean ? mean - scale.low : 1;
}

/** Predicts m + d · headroom(m + d, m), for a user's mean m and a movie's mean deviation d. */
export class Baseline implements Algorithm, Predictor {
  constructor(
    private readonly trained: TrainedBaseline,
    private readonly ratings: TrainedRatings,
  ) {}

  predictorFor(history: History): (movie: number | undefined) => number {
    const { deviations } = this.trained;
    const { scale } = this.ratings;
    if (history.movies.length === 0) return () => clampToScale(this.ratings.mean, scale);
    const mean = meanRating(history.values);
    return (movie) => {
      const deviation = movie !== undefined && movie < deviations.length ? deviations[movie] : 0;
      return clampToScale(mean + deviation * headroom(mean + deviation, mean, scale), scale);
    };
  }

  rank(history: History, request: ListRequest): Ranking {
    const predict = this.predictorFor(history);
    const scores = new Float64Array(this.trained.deviations.length);
    for (let movie = 0; movie < scores.length; movie++) scores[movie] = predict(movie);
    return rankByScores(scores, history, request);
  }
}
