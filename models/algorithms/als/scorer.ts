import { type HalfStep, halfStepSync, singleRow } from '../../../kernels/index.js';
import { denseRow } from '../../arrays.js';
import type { Scored } from '../../best-scores.js';
import { type History, trainedPart } from '../../ratings/history.js';
import { clampToScale, type RatingScale } from '../../ratings/rating-scale.js';
import type { TrainedRatings } from '../../ratings/ratings.js';
import type { ListRequest, Ranking, Scorer } from '../scorer.js';
import type { RatingFactors } from '../../factors/rating-als.js';
import { FactorSearch } from '../../factors/factor-search.js';
import { RowEquations } from '../../factors/row-equations.js';

/** On smaller data, the square root of the most ratings that any movie has is enough. */
const ALWAYS_ENOUGH_RATINGS = 50;

interface UserSide {
  readonly vector: Float32Array;
  /** The global mean and the user's bias. */
  readonly constant: number;
}

export class AlsScorer implements Scorer {
  /** It holds a sorted copy of the factors, so it is made only if a list is asked for. */
  private search: FactorSearch | undefined;
  private readonly scale: RatingScale;
  private readonly wellRated: Uint8Array;

  constructor(
    private readonly trained: RatingFactors,
    { scale, movieCounts }: Pick<TrainedRatings, 'scale' | 'movieCounts'>,
  ) {
    this.scale = scale;
    const most = movieCounts.reduce((a, b) => Math.max(a, b), 0);
    const enough = Math.min(Math.sqrt(most), ALWAYS_ENOUGH_RATINGS);
    this.wellRated = Uint8Array.from(movieCounts, (count) => Number(count >= enough));
  }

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
    const search = (this.search ??= new FactorSearch(movieFactors, stride, movieBiases));
    const { scale, wellRated } = this;
    const query = { ...this.userSide(history), bounds: scale };
    if (request.hasMinRatings) return search.best(query, history, request);
    const among = (wanted: number, count: number): Scored[] => {
      const given = request.allowed;
      let allowed = wellRated;
      if (given || wanted === 0) {
        allowed = new Uint8Array(wellRated.length);
        for (let movie = 0; movie < allowed.length; movie++)
          allowed[movie] = Number(wellRated[movie] === wanted && (!given || given[movie] > 0));
      }
      return search.best(query, history, { ...request, count, allowed });
    };
    const best = among(1, request.count);
    if (best.length === request.count) return best;
    // A prediction from a few ratings is mostly noise, so those movies score below all the others.
    const rest = among(0, request.count - best.length);
    const drop = scale.high - scale.low + 1;
    return [...best, ...rest.map(({ index, score }) => ({ index, score: score - drop }))];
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
