import { useState } from 'preact/hooks';
import type { PersonQuery } from '../../../models/queries/person.js';
import type { ModelDescription, Movie } from './api.js';

export const MOST_STARS = 5;

export type Reaction = 'like' | 'dislike' | 'watch' | 'dismiss';

/** Stars, or else a reaction. */
export interface Opinion {
  readonly stars?: number;
  readonly reaction?: Reaction;
}

export interface Session {
  /** Oldest first. */
  readonly opinions: readonly (Opinion & { readonly movie: Movie })[];
  /** The same, as a request takes them. */
  readonly events: NonNullable<PersonQuery['events']>;
  readonly opinionOf: (movie: Movie) => Opinion;
  /** An empty opinion takes the earlier one back. */
  readonly say: (movie: Movie, opinion: Opinion) => void;
  readonly clear: () => void;
}

/** What the visitor has said, kept in the browser for each data set, since its ids mean nothing in another. */
export function useSession({ data, scale: { low, high } }: ModelDescription): Session {
  const item = `usher-ratings:${data}`;
  const [opinions, setOpinions] = useState(
    () => JSON.parse(localStorage.getItem(item) ?? '[]') as Session['opinions'],
  );
  const keep = (next: Session['opinions']): void => {
    setOpinions(next);
    localStorage.setItem(item, JSON.stringify(next));
  };
  const placeOf = ({ movieId }: Movie): number =>
    opinions.findIndex(({ movie }) => movie.movieId === movieId);
  return {
    opinions,
    events: opinions.map(({ movie: { movieId }, stars = 0, reaction }) =>
      reaction
        ? { movieId, type: reaction }
        : {
            movieId,
            type: 'rate',
            value: Math.min(Math.max((high * stars) / MOST_STARS, low), high),
          },
    ),
    opinionOf: (movie) => opinions[placeOf(movie)] ?? {},
    say({ movieId, title, year, genres }, opinion) {
      const movie = { movieId, title, year, genres };
      const at = placeOf(movie);
      keep(
        opinions.toSpliced(
          at < 0 ? opinions.length : at,
          1,
          ...(opinion.stars || opinion.reaction ? [{ movie, ...opinion }] : []),
        ),
      );
    },
    clear: () => keep([]),
  };
}
