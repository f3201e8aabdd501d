import type { Model } from '../../models/model.js';
import type { Manifest } from '../../models/store/manifest.js';
import type { Extent } from '../../models/store/training-records.js';
import type { LiveRatings } from '../ratings/live-ratings.js';

export function trainedExtent({ counts, ratingsLog }: Manifest): Extent {
  return {
    events: counts.ratings + (counts.watchesAndThumbs ?? 0),
    movies: counts.movies,
    described: counts.describedMovies ?? 0,
    erasures: counts.erasures ?? 0,
    position: ratingsLog?.position ?? 0,
  };
}

/** It counts what stands, so the many reports of one viewing are one event. */
export function servedExtent({ ratings, catalogue }: Model, live: LiveRatings): Extent {
  let [events, movies] = [0, 0];
  const { seenCounts } = ratings;
  for (let movie = 0; movie < seenCounts.length; movie++) events += seenCounts[movie];
  for (let movie = 0; movie < seenCounts.length; movie++)
    movies += Number(catalogue.isListed(movie));
  return {
    events,
    movies,
    described: catalogue.described.size,
    erasures: live.storeLog.erasureCount,
    position: live.position,
  };
}
