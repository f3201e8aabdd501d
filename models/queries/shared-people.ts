import type { ContentSpace } from '../content/content-space.js';
import { termOf } from '../content/movie-terms.js';
import type { Id } from '../ids.js';
import type { History } from '../ratings/history.js';
import { pullStrengths, type RatingScale } from '../ratings/rating-scale.js';

const MOST = { people: 3, movies: 5 };
/** Nobody chooses a film for a small part in it. */
const LEADING_ROLES = 5;
const ENJOYED = 0.75;

export interface SharedPerson {
  readonly name: string;
  readonly role: 'cast' | 'director';
  /** The enjoyed movies that they also played in, or also directed. */
  readonly movieIds: readonly Id[];
}

/** Gives the people of a movie who are in most of those that someone has enjoyed. */
export function sharedPeople(
  { catalogue, index }: ContentSpace,
  history: History,
  scale: RatingScale,
  mayName: (movie: number) => boolean,
): (movie: number) => SharedPerson[] {
  const pulls = pullStrengths(history.values, scale, history.kinds);
  const enjoyed = new Set(history.movies.filter((_, at) => pulls[at] >= ENJOYED));
  return (movie) => {
    const people = [
      ...catalogue.detail(movie, 'directors').map((name) => ({ name, role: 'director' as const })),
      ...catalogue
        .detail(movie, 'cast')
        .slice(0, LEADING_ROLES)
        .map((name) => ({ name, role: 'cast' as const })),
    ];
    const found = people.map((person) => {
      const term = index.numberOf(
        termOf(person.role === 'cast' ? 'cast' : 'directors', person.name),
      );
      const theirs = term === undefined ? [] : [...index.postingsOf(term).keys()];
      return {
        ...person,
        movies: theirs
          .filter((other) => other !== movie && enjoyed.has(other) && mayName(other))
          .sort(catalogue.ids.compare),
      };
    });
    return found
      .filter(({ movies }) => movies.length > 0)
      .sort((a, b) => b.movies.length - a.movies.length)
      .slice(0, MOST.people)
      .map(({ movies, ...person }) => ({
        ...person,
        movieIds: movies.slice(0, MOST.movies).map((one) => catalogue.ids.idAt(one)),
      }));
  };
}
