import { mapInTurns } from '../../common/map-in-turns.js';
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
  /** What the movie owes to being more popular lately than it was, where that is anything. */
  readonly trend?: { readonly contribution: number };
}

const REASONS = 5;

export async function explain(
  { catalogue, tagVectors }: Model,
  scorer: Scorer | undefined,
  history: History,
  picks: readonly number[],
  now: number,
): Promise<Explanation[]> {
  const found = await scorer?.reasonsFor?.(history, picks, now);
  const termsOf = scorer?.explainer?.(history);
  const profile = tagVectors.profileDirection(history);
  const sharedTags = (movie: number): Explanation['tags'] =>
    tagVectors
      .strongestTags(
        profile && tagVectors.movieDirection(movie)?.map((value, k) => value * profile[k]),
        REASONS,
      )
      .map(({ tag, relevance }) => ({ tag, contribution: relevance }));
  return mapInTurns(picks.entries(), ([place, movie]) => {
    const { movies, trend } = found?.[place] ?? { movies: termsOf?.(movie) ?? new Float64Array() };
    return {
      movies: bestScores(movies, REASONS, 0).map(({ index, score }) =>
        catalogue.listed(history.movies[index], {
          rating: asWritten(history.values[index]),
          contribution: score,
        }),
      ),
      tags: sharedTags(movie),
      ...(trend && { trend: { contribution: trend } }),
    };
  });
}
