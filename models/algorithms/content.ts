import { dotRows } from '../../kernels/index.js';
import { dot } from '../arrays.js';
import type { TagVectors } from '../audience/tag-vectors.js';
import type { History } from '../ratings/history.js';
import { isLike, type RatingScale } from '../ratings/rating-scale.js';
import { type Algorithm, rankByScores, type Ranking, type ListRequest } from './algorithm.js';

/** Scores a movie by the cosine between its tag vector and the user's profile. */
export class Content implements Algorithm {
  constructor(
    private readonly tagVectors: TagVectors,
    private readonly scale: RatingScale,
    private readonly threads: number,
  ) {}

  async rank(history: History, request: ListRequest): Promise<Ranking> {
    const direction = this.tagVectors.profileDirection(history);
    if (!direction) return undefined;
    const scores = await this.tagVectors.cosinesByMovie(direction, this.threads);
    return rankByScores(scores, history, request);
  }

  explainer(history: History): (movie: number) => Float64Array {
    const { tagVectors } = this;
    const liked = tagVectors.likedRows(history);
    const sum = tagVectors.sumOf(liked);
    const norm = Math.sqrt(dot(sum, sum));
    return (movie) => {
      const direction = tagVectors.movieDirection(movie);
      const products = direction ? dotRows(tagVectors.trained.vectors, direction, liked) : [];
      let next = 0;
      return Float64Array.from(history.movies, (rated, j) => {
        const counts =
          isLike(history.values[j], this.scale) && tagVectors.rowOf(rated) !== undefined;
        return counts && direction ? products[next++] / norm : 0;
      });
    };
  }
}
