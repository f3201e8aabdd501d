import { z } from 'zod';
import { meanRating } from '../ratings/history.js';
import { clampToScale, type RatingScale, scaleEnds } from '../ratings/rating-scale.js';
import { f64 } from '../store/part.js';
import { algorithm } from './algorithm.js';
import { type Predictor, rankByScores } from './scorer.js';

/** Predicts m + d · room(m + d, m), for a user's mean m and a movie's mean deviation d. */
export const baseline = algorithm({
  name: 'baseline',
  description: 'Rated most above the usual',
  predictsRatings: true,
  settings: {
    baselineScale: scaleEnds.describe(
      "the ends between which the baseline measures its room (default: the scale's)",
    ),
  },
  part: {
    name: 'baseline',
    version: 1,
    schema: z.object({ deviations: f64, ends: scaleEnds }),
    lengths: (_, { movies }) => ({ deviations: movies }),
  },

  fit: ({ engine, progress }, { baselineScale: ends }) =>
    progress.stage('baseline deviations', async () => {
      const { movieCounts } = engine.ratings;
      const scale = endsOr(ends, engine.ratings.scale);
      const sums = new Float64Array(movieCounts.length);
      await engine.scan(({ offsets, columns, values }) => {
        for (let user = 0; user + 1 < offsets.length; user++) {
          const mean = meanRating(values.subarray(offsets[user], offsets[user + 1]));
          for (let at = offsets[user]; at < offsets[user + 1]; at++) {
            const whole = room(values[at], mean, scale);
            if (whole > 0) sums[columns[at]] += (values[at] - mean) / whole;
          }
        }
      });
      const deviations = sums.map((sum, movie) => sum / Math.max(movieCounts[movie], 1));
      return {
        stored: { deviations, ...(ends && { ends }) },
        ...(ends && { settings: { baselineScale: ends.join() } }),
      };
    }),

  load({ deviations, ends }, { ratings: { scale, trained } }) {
    const measured = endsOr(ends, scale);
    const predictorFor: Predictor['predictorFor'] = (history) => {
      if (history.movies.length === 0) return () => clampToScale(trained.mean, scale);
      const mean = meanRating(history.values);
      return (movie) => {
        const deviation = movie !== undefined && movie < deviations.length ? deviations[movie] : 0;
        return clampToScale(mean + deviation * room(mean + deviation, mean, measured), scale);
      };
    };
    return {
      predictorFor,
      rank(history, request) {
        const predict = predictorFor(history);
        const scores = new Float64Array(deviations.length);
        for (let movie = 0; movie < scores.length; movie++) scores[movie] = predict(movie);
        return rankByScores(scores, history, request);
      },
    };
  },
});

function endsOr(ends: readonly number[] | undefined, scale: RatingScale): RatingScale {
  return ends ? { ...scale, low: ends[0], high: ends[1] } : scale;
}

/** The distance from a user's mean to the end of the scale on the side of `rating`; 0 past that end. */
function room(rating: number, mean: number, { low, high }: RatingScale): number {
  if (rating > mean) return Math.max(high - mean, 0);
  return rating < mean ? Math.max(mean - low, 0) : 1;
}
