import { z } from 'zod';
import { type HalfStep, halfStepSync, singleRow } from '../../../../kernels/index.js';
import { denseRow } from '../../../arrays.js';
import { type Scored } from '../../../best-scores.js';
import { type History, trainedPart } from '../../../ratings/history.js';
import { pullStrengths, type RatingScale } from '../../../ratings/rating-scale.js';
import type { ListRequest, Ranking, Scorer } from '../../scorer.js';
import { FactorCosines } from '../../../factors/factor-cosines.js';
import { factorsSchema } from '../../../factors/settings.js';
import { f32, part, type StoredOf } from '../../../store/part.js';
import { FactorSearch } from '../../../factors/factor-search.js';
import { ItemWeights, itemWeightsSchema } from './item-weights.js';
import { RowEquations } from '../../../factors/row-equations.js';

export const firstRankerPart = part({
  name: 'ranker',
  version: 1,
  /** `blend` is EASE's share of a score. A user's factors are the exact fold-in of their history. */
  schema: factorsSchema.extend({
    movieGram: f32,
    itemWeights: itemWeightsSchema,
    blend: z.number(),
  }),
  lengths: ({ stride }, { users, movies }) => ({
    userFactors: users * stride,
    movieFactors: movies * stride,
    movieGram: stride * stride,
  }),
});

/** Implicit ALS blended with EASE, as the first release stored it. Nothing trains it any more. */
export class FirstRanker implements Scorer {
  private readonly movieCount: number;
  private readonly search: FactorSearch;
  private readonly itemWeights: ItemWeights;
  private readonly query: Float32Array;
  private readonly cosines: FactorCosines;

  constructor(
    private readonly trained: StoredOf<typeof firstRankerPart>,
    private readonly scale: RatingScale,
    threads: number,
  ) {
    const { movieFactors, stride, itemWeights } = trained;
    this.movieCount = movieFactors.length / stride;
    this.search = new FactorSearch(movieFactors, stride, { leading: itemWeights.movies });
    this.itemWeights = new ItemWeights(itemWeights, this.movieCount);
    this.cosines = new FactorCosines(movieFactors, stride, threads);
    this.query = new Float32Array(stride);
  }

  rank(history: History, request: ListRequest): Ranking {
    const { stride, userFactors, blend } = this.trained;
    const { movies, values, kinds } = trainedPart(history, this.movieCount);
    const strengths = pullStrengths(values, this.scale, kinds);
    const factors =
      history.trainedUser === undefined || kinds
        ? this.foldIn(movies, strengths)
        : denseRow(userFactors, stride, history.trainedUser);
    if (factors.every((factor) => factor === 0)) return undefined;

    for (let k = 0; k < stride; k++) this.query[k] = (1 - blend) * factors[k];
    const leadingOffsets = this.itemWeights.scoreSlots(movies, strengths, blend);
    return this.search.best({ vector: this.query, leadingOffsets }, history, request);
  }

  explainer(history: History): (movie: number) => Float64Array {
    const { blend } = this.trained;
    const { movies, values, kinds } = trainedPart(history, this.movieCount);
    const strengths = pullStrengths(values, this.scale, kinds);
    const equations = new RowEquations(this.foldInStep(movies, strengths), 0);
    return (movie) =>
      equations.contributionsTo(movie).map((fromFactors, j) => {
        const fromWeights = strengths[j] * this.itemWeights.weight(movies[j], movie);
        return (1 - blend) * fromFactors + blend * fromWeights;
      });
  }

  similarByRatings(movie: number, count: number): Promise<Scored[]> {
    return this.cosines.nearest(movie, count);
  }

  private foldIn(movies: Uint32Array, strengths: Float32Array): Float32Array {
    const step = this.foldInStep(movies, strengths);
    halfStepSync(step);
    return step.factors;
  }

  private foldInStep(movies: Uint32Array, strengths: Float32Array): HalfStep {
    const { stride, objective, movieFactors, movieGram } = this.trained;
    return {
      stride,
      rows: singleRow(movies),
      values: strengths,
      fixed: movieFactors,
      base: movieGram,
      steps: 0,
      factors: new Float32Array(stride),
      threads: 1,
      ...objective,
    };
  }
}
