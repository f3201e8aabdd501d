import type { Scored } from '../best-scores.js';
import { QueryError } from '../query-error.js';
import { type History, seenMovies, starsOf } from '../ratings/history.js';
import { sizesOf, starCountOf } from '../ratings/ratings.js';
import type { SavedParts } from '../store/part.js';
import { type Algorithm, isOutdated, type LoadContext } from './algorithm.js';
import { type AlgorithmName, ALGORITHMS } from './index.js';
import { type ListRequest, type Predictor, type Scorer } from './scorer.js';
import { mostSeen, popularLately } from './trending.js';

export interface LoadedAlgorithm {
  readonly algorithm: Algorithm<AlgorithmName>;
  readonly scorer: Scorer;
}

export interface Recommendations {
  readonly movies: Scored[];
  /** True if popular movies stand in, because the history told the algorithm nothing. */
  readonly fellBack: boolean;
}

/** The algorithms that a model has the parts for. */
export class Scorers {
  readonly loaded: readonly LoadedAlgorithm[];
  private readonly hasStars: boolean;

  constructor(
    parts: SavedParts,
    private readonly context: LoadContext,
  ) {
    this.hasStars = starCountOf(context.ratings.trained) > 0;
    this.loaded = ALGORITHMS.flatMap((algorithm) => {
      if (isOutdated(algorithm, parts)) return [];
      const { part } = algorithm;
      const stored = part && parts.open(part, sizesOf(context.ratings.trained));
      return part && !stored ? [] : { algorithm, scorer: algorithm.load(stored, context) };
    });
  }

  /** Without a name, the first. */
  get(name?: AlgorithmName): LoadedAlgorithm {
    const found = name ? this.loaded.find((one) => one.algorithm.name === name) : this.loaded[0];
    if (found) return found;
    const names = this.loaded.map(({ algorithm }) => algorithm.name).join(', ');
    const cause = this.hasStars ? '' : ', as its data has no star ratings';
    const problem = `this model was trained without ${name}${cause}; it has ${names}`;
    throw new QueryError('unanswerable', 'algorithm', problem);
  }

  /** The first scorer that has a method. */
  offering<Method extends keyof Scorer>(
    method: Method,
  ): Required<Pick<Scorer, Method>> | undefined {
    const found = this.loaded.find(({ scorer }) => scorer[method])?.scorer;
    return found as Required<Pick<Scorer, Method>> | undefined;
  }

  /** That algorithm's predictions, or else the first that any makes, or else the mean rating: NaN if there is none. */
  predictorFor(
    name: AlgorithmName | undefined,
    history: History,
  ): ReturnType<Predictor['predictorFor']> {
    const stars = starsOf(history);
    return (
      this.get(name).scorer.predictorFor?.(stars) ??
      this.offering('predictorFor')?.predictorFor(stars) ??
      (() => (this.hasStars ? this.context.ratings.trained.mean : NaN))
    );
  }

  /** Without `allowed`, it ranks every movie that is on offer. */
  async recommend(
    name: AlgorithmName,
    whole: History,
    asked: ListRequest,
  ): Promise<Recommendations> {
    const { algorithm, scorer } = this.get(name);
    const { catalogue, ratings } = this.context;
    const history = algorithm.usesEvents ? whole : starsOf(whole);
    const {
      count,
      now,
      hasMinRatings,
      excluded = seenMovies(whole),
      allowed = catalogue.offersAll ? undefined : catalogue.offered,
    } = asked;
    const request = {
      count,
      now,
      hasMinRatings,
      excluded,
      allowed,
      whole: asked.whole,
      ids: ratings.movies,
    };
    const isStranger = history.movies.length === 0;
    const movies =
      (!isStranger || algorithm.servesStrangers) && (await scorer.rank(history, request));
    if (movies) return { movies, fellBack: isStranger };
    const standIns = isStranger
      ? popularLately(this.context, history, request)
      : mostSeen(ratings.seenCounts, catalogue, history, request);
    return { movies: standIns, fellBack: true };
  }
}
