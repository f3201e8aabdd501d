import type { Scorer } from '../algorithms/scorer.js';
import { bestScores } from '../best-scores.js';
import type { Movie } from '../catalogue/catalogue.js';
import type { Model } from '../model.js';
import type { History } from '../ratings/history.js';
import { asWritten } from '../ratings/rating-scale.js';

export interface Explanation {
  /** The rated movies that add most to the score, and how much each adds. */
  readonly movies: readonly (Movie & { readonly rating: number; readonly contribution: number })[];
  /** The tags that add most to the cosine between the profile and the movie. */
  readonly tags: readonly { readonly tag: string; readonly contribution: number }[];
}

const REASONS = 5;

export function explainerFor(
  model: Model,
  scorer: Scorer | undefined,
  history: History,
): (movie: number) => Explanation {
  const { catalogue, tagVectors } = model;
  const contributionsTo = scorer?.explainer?.(history);
  const profile = tagVectors.profileDirection(history);
  return (movie) => {
    const movies = bestScores(contributionsTo?.(movie) ?? new Float64Array(), REASONS, 0);
    const shared =
      profile && tagVectors.movieDirection(movie)?.map((value, k) => value * profile[k]);
    return {
      movies: movies.map(({ index, score }) =>
        catalogue.listed(history.movies[index], {
          rating: asWritten(history.values[index]),
          contribution: score,
        }),
      ),
      tags: tagVectors
        .strongestTags(shared, REASONS)
        .map(({ tag, relevance }) => ({ tag, contribution: relevance })),
    };
  };
}
