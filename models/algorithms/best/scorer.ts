import { z } from 'zod';
import { dotAllRows, type HalfStep, halfStepSync, singleRow } from '../../../kernels/index.js';
import { denseRow, unitVector } from '../../arrays.js';
import { bestScores, type Scored } from '../../best-scores.js';
import { type History, trainedPart } from '../../ratings/history.js';
import { pullStrengths, type RatingScale } from '../../ratings/rating-scale.js';
import type { ListRequest, Ranking, Scorer } from '../scorer.js';
import { implicitFactorsSchema } from '../../factors/implicit-als.js';
import { FactorSearch } from '../../factors/factor-search.js';
import { ItemWeights, itemWeightsSchema } from './item-weights.js';
import { RowEquations } from '../../factors/row-equations.js';

export const rankerSchema = implicitFactorsSchema.extend({
  itemWeights: itemWeightsSchema,
  /** EASE's share of a score, from 0 to 1. */
  blend: z.number(),
});

export type TrainedRanker = z.output<typeof rankerSchema>;

export class Ranker implements Scorer {
  private readonly movieCount: number;
  private readonly search: FactorSearch;
  private readonly itemWeights: ItemWeights;
  private readonly query: Float32Array;

  constructor(
    private readonly trained: TrainedRanker,
    private readonly scale: RatingScale,
    private readonly threads: number,
  ) {
    const { movieFactors, stride, itemWeights } = trained;
    this.movieCount = movieFactors.length / stride;
    this.search = new FactorSearch(movieFactors, stride, { leading: itemWeights.movies });
    this.itemWeights = new ItemWeights(itemWeights, this.movieCount);
    this.query = new Float32Array(stride);
  }

  rank(history: History, request: ListRequest): Ranking {
    const { stride, userFactors, blend } = this.trained;
    const { movies, values } = trainedPart(history, this.movieCount);
    const strengths = pullStrengths(values, this.scale);
    const factors =
      history.trainedUser === undefined
        ? this.foldIn(movies, strengths)
        : denseRow(userFactors, stride, history.trainedUser);
    if (factors.every((factor) => factor === 0)) return undefined;

    for (let k = 0; k < stride; k++) this.query[k] = (1 - blend) * factors[k];
    const leadingOffsets = this.itemWeights.scoreSlots(movies, strengths, blend);
    return this.search.best({ vector: this.query, leadingOffsets }, history, request);
  }

  explainer(history: History): (movie: number) => Float64Array {
    const { blend } = this.trained;
    const { movies, values } = trainedPart(history, this.movieCount);
    const strengths = pullStrengths(values, this.scale);
    const equations = new RowEquations(this.foldInStep(movies, strengths), 0);
    return (movie) =>
      equations.contributionsTo(movie).map((fromFactors, j) => {
        const fromWeights = strengths[j] * this.itemWeights.weight(movies[j], movie);
        return (1 - blend) * fromFactors + blend * fromWeights;
      });
  }

  /** By the cosine of their factors. A movie without ratings is like no other. */
  async similarByRatings(movie: number, count: number): Promise<Scored[]> {
    const { movieFactors, stride } = this.trained;
    const direction = unitVector(denseRow(movieFactors, stride, movie));
    if (!direction) return [];
    const cosines = await dotAllRows(movieFactors, direction, this.threads);
    this.search.movieNorms.forEach((norm, other) => {
      cosines[other] = norm > 0 ? Math.fround(cosines[other] / norm) : -Infinity;
    });
    return bestScores(cosines, count, -Infinity, (other) => other !== movie);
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
