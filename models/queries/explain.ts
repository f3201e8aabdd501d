import { mapInTurns } from '../../common/map-in-turns.js';
import type { ListRequest } from '../algorithms/scorer.js';
import type { LoadedAlgorithm } from '../algorithms/scorers.js';
import { packRows, unitVector } from '../arrays.js';
import { bestScores, type Scored } from '../best-scores.js';
import type { Movie } from '../catalogue/catalogue.js';
import { KIND, type KindName, nameOfKind } from '../events/seen.js';
import type { Model } from '../model.js';
import { type History, starsOf } from '../ratings/history.js';
import { asWritten } from '../ratings/rating-scale.js';
import { sharedPeople, type SharedPerson } from './shared-people.js';

export interface Explanation {
  /** The earlier movies that add most to the score, and how much each adds. */
  readonly movies: readonly (Movie & {
    readonly type: KindName;
    /** Null for an event without stars. */
    readonly rating: number | null;
    readonly contribution: number;
  })[];
  /** The tags that add most to the cosine between the profile and the movie. */
  readonly tags: readonly { readonly tag: string; readonly contribution: number }[];
  /** Where the catalogue names people: those of this movie who are also in enjoyed ones. */
  readonly people?: readonly SharedPerson[];
  /** What the movie owes to being more popular lately than it was, where that is anything. */
  readonly trend?: { readonly contribution: number };
}

const REASONS = 5;

/** The algorithm explains the first history. Without one, there are only the tags that all of them like. */
export async function explain(
  { catalogue, tagVectors, content, ratings }: Model,
  chosen: LoadedAlgorithm | undefined,
  histories: readonly History[],
  picks: readonly Scored[],
  request: ListRequest,
  mayName: (movie: number) => boolean,
): Promise<Explanation[]> {
  const history = chosen?.algorithm.usesEvents ? histories[0] : starsOf(histories[0]);
  const found = await chosen?.scorer.reasonsFor?.(history, picks, request);
  const termsOf = chosen?.scorer.explainer?.(history);
  const profile = unitVector(
    tagVectors.sumOf(packRows(histories.map((one) => tagVectors.likedRows(one))).columns),
  );
  const sharedTags = (movie: number): Explanation['tags'] =>
    tagVectors
      .strongestTags(
        profile && tagVectors.movieDirection(movie)?.map((value, k) => value * profile[k]),
        REASONS,
      )
      .map(({ tag, relevance }) => ({ tag, contribution: relevance }));
  const peopleOf = chosen && content && sharedPeople(content, history, ratings.scale, mayName);
  return mapInTurns(
    picks.entries(),
    ([place, { index: movie }]) => {
      const { movies, trend } = found?.[place] ?? {
        movies: termsOf?.(movie) ?? new Float64Array(),
      };
      return {
        movies: bestScores(movies, REASONS, 0, (at) => mayName(history.movies[at])).map(
          ({ index, score }) =>
            catalogue.listed(history.movies[index], {
              type: nameOfKind(history.kinds?.[index] ?? KIND.rate),
              rating: Number.isNaN(history.values[index]) ? null : asWritten(history.values[index]),
              contribution: score,
            }),
        ),
        tags: sharedTags(movie),
        ...(peopleOf && { people: peopleOf(movie) }),
        ...(trend && { trend: { contribution: trend } }),
      };
    },
    request.pause,
  );
}
