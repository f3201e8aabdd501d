import { basename } from 'node:path';
import { instructionSet } from '../../kernels/index.js';
import type { LogPosition } from '../../models/ratings/log-position.js';
import type { TrainedRatings } from '../../models/ratings/ratings.js';
import type { ModelSummary } from '../../models/store/manifest.js';
import type { TrainedModel } from '../../models/trained-model.js';
import { IMPLICIT_ITERATIONS } from '../../models/factors/implicit-als.js';
import { RATING_ITERATIONS } from '../../models/factors/rating-als.js';
import type { TrainSettings } from './settings.js';
import type { Tuning } from './tune.js';

export interface Fitted {
  readonly model: Pick<TrainedModel, 'tagVectors' | 'profiles'> & {
    readonly ratings: Pick<TrainedRatings, 'userIds' | 'movieIds' | 'columns' | 'scale'>;
  };
  readonly tuning: Tuning;
  readonly recalls: ModelSummary['quality'];
}

/** What the manifest says of a training. */
export function summaryOf(
  { model, tuning, recalls }: Fitted,
  data: string,
  { seed, rank, iterations, tune, solver, engine }: TrainSettings,
  timings: ModelSummary['timings'],
  ratingsLog?: LogPosition,
): ModelSummary {
  const { ratings, tagVectors, profiles } = model;
  return {
    data: basename(data),
    tagVectors: tagVectors.source,
    scale: ratings.scale,
    settings: {
      seed,
      rank,
      iterations: iterations ?? RATING_ITERATIONS,
      rankerIterations: iterations ?? IMPLICIT_ITERATIONS,
      tune,
      solver,
      engine,
      instructionSet: instructionSet(),
      ...tuning.chosen,
    },
    counts: {
      users: ratings.userIds.length,
      movies: ratings.movieIds.length,
      ratings: ratings.columns.length,
      tags: tagVectors.tags.length,
      tagVectors: tagVectors.movies.length,
      profiles: profiles.norms.reduce((count, norm) => count + Number(norm > 0), 0),
      likes: profiles.columns.length,
    },
    timings,
    quality: { ...tuning.quality, ...recalls },
    ...(ratingsLog && { ratingsLog }),
  };
}
