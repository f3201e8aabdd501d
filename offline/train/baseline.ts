import { headroom, type TrainedBaseline } from '../../models/algorithms/baseline.js';
import { meanRating } from '../../models/ratings/history.js';
import type { TrainedRatings } from '../../models/ratings/ratings.js';

export function fitBaseline(ratings: TrainedRatings): TrainedBaseline {
  const { offsets, columns, values, scale, movieCounts } = ratings;
  const sums = new Float64Array(movieCounts.length);
  for (let user = 0; user + 1 < offsets.length; user++) {
    const mean = meanRating(values.subarray(offsets[user], offsets[user + 1]));
    for (let at = offsets[user]; at < offsets[user + 1]; at++) {
      const room = headroom(values[at], mean, scale);
      if (room > 0) sums[columns[at]] += (values[at] - mean) / room;
    }
  }
  return { deviations: sums.map((sum, movie) => sum / Math.max(movieCounts[movie], 1)) };
}
