import { TagVectors, type TrainedTagVectors } from '../audience/tag-vectors.js';
import type { Scored } from '../best-scores.js';
import type { History } from '../ratings/history.js';
import { Ratings, type TrainedRatings } from '../ratings/ratings.js';
import type { Algorithm, Predictor, ListRequest } from './algorithm.js';
import { Baseline, type TrainedBaseline } from './baseline.js';
import { Content } from './content.js';
import type { AlgorithmName, PredictorName } from './names.js';
import { Popular } from './popular.js';
import { Ranker, type TrainedRanker } from './best/best.js';
import { RatingFactors, type TrainedRatingFactors } from './als/als.js';

/** The parts of a model that score movies for a person. */
export interface TrainedScorers {
  readonly ratings: TrainedRatings;
  readonly baseline: TrainedBaseline;
  readonly ratingFactors: TrainedRatingFactors;
  readonly ranker: TrainedRanker;
  readonly tagVectors: TrainedTagVectors;
}

export interface Recommendations {
  readonly movies: Scored[];
  /** True if popular movies stand in, because the history told the algorithm nothing. */
  readonly fellBack: boolean;
}

/** Every algorithm by name. Serving and evaluation both score through this. */
export class Algorithms {
  readonly ratings: Ratings;
  readonly tagVectors: TagVectors;
  readonly byName: Record<AlgorithmName, Algorithm> & Record<PredictorName, Predictor>;
  readonly ranker: Ranker;
  private readonly popular: Popular;

  constructor(trained: TrainedScorers, threads: number) {
    const { scale } = trained.ratings;
    this.ratings = new Ratings(trained.ratings);
    this.tagVectors = new TagVectors(trained.tagVectors, trained.ratings);
    this.popular = new Popular(this.ratings);
    this.ranker = new Ranker(trained.ranker, scale);
    this.byName = {
      best: this.ranker,
      als: new RatingFactors(trained.ratingFactors, scale),
      baseline: new Baseline(trained.baseline, trained.ratings),
      content: new Content(this.tagVectors, scale, threads),
      popular: this.popular,
    };
  }

  async recommend(
    name: AlgorithmName,
    history: History,
    request: ListRequest,
  ): Promise<Recommendations> {
    const movies = history.movies.length > 0 && (await this.byName[name].rank(history, request));
    return movies
      ? { movies, fellBack: false }
      : { movies: this.popular.rank(history, request), fellBack: true };
  }
}
