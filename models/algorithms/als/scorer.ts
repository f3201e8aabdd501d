import { type HalfStep, halfStepSync, singleRow } from '../../../kernels/index.js';
import { denseRow } from '../../arrays.js';
import { type History, trainedPart } from '../../ratings/history.js';
import { clampToScale, type RatingScale } from '../../ratings/rating-scale.js';
import type { ListRequest, Ranking, Scorer } from '../scorer.js';
import type { RatingFactors } from '../../factors/rating-als.js';
import { FactorSearch } from '../../factors/factor-search.js';
import { RowEquations } from '../../factors/row-equations.js';

interface UserSide {
  readonly vector: Float32Array;
  /** The global mean and the user's bias. */
  readonly constant: number;
}

export class AlsScorer implements Scorer {
  /** It holds a sorted copy of the factors, so it is made only if a list is asked for. */
  private search: FactorSearch | undefined;

  constructor(
    private readonly trained: RatingFactors,
    private readonly scale: RatingScale,
  ) {}

  predictorFor(history: History): (movie: number | undefined) => number {
    const { stride, movieFactors, movieBiases } = this.trained;
    const { vector, constant } = this.userSide(history);
    return (movie) => {
      if (movie === undefined || movie >= movieBiases.length) {
        return clampToScale(constant, this.scale);
      }
      let product = 0;
      for (let k = 0; k < stride; k++) product += movieFactors[movie * stride + k] * vector[k];
      return clampToScale(constant + movieBiases[movie] + product, this.scale);
    };
  }

  rank(history: History, request: ListRequest): Ranking {
    const { movieFactors, stride, movieBiases } = this.trained;
    this.search ??= new FactorSearch(movieFactors, stride, movieBiases);
    return this.search.best({ ...this.userSide(history), bounds: this.scale }, history, request);
  }

  explainer(history: History): (movie: number) => Float64Array {
    const equations = new RowEquations(this.foldInStep(history), 0);
    return (movie) => equations.contributionsTo(movie);
  }

  private userSide(history: History): UserSide {
    const { stride, objective, userFactors, userBiases } = this.trained;
    const user = history.trainedUser;
    if (user !== undefined) {
      const constant = objective.mean + userBiases[user];
      return { vector: denseRow(userFactors, stride, user), constant };
    }
    const step = this.foldInStep(history);
    halfStepSync(step);
    return { vector: step.factors, constant: objective.mean + step.biases[0] };
  }

  private foldInStep(history: History): HalfStep & { biases: Float32Array } {
    const { stride, objective, movieFactors, movieBiases } = this.trained;
    const { movies, values } = trainedPart(history, movieBiases.length);
    return {
      stride,
      rows: singleRow(movies),
      values,
      fixed: movieFactors,
      fixedBiases: movieBiases,
      steps: 0,
      factors: new Float32Array(stride),
      biases: new Float32Array(1),
      threads: 1,
      ...objective,
    };
  }
}
