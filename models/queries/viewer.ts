import { epochNow } from '../../common/epoch-now.js';
import type { Model } from '../model.js';
import { type Bounds, boundsOf } from './lists/bounds.js';
import type { Mask } from './lists/masks.js';
import { allowedMovies, type MovieFilter } from './lists/movie-filter.js';
import { type Person, personOf, type PersonQuery } from './person.js';
import type { PlacementQuery } from './placement.js';

/** What every route that lists titles takes. */
export interface ListQuery extends MovieFilter, PersonQuery, PlacementQuery {
  readonly details?: boolean;
}

/** Whom a list is for, and what it may hold. */
export interface Viewer {
  readonly person: Person;
  readonly bounds: Bounds;
  /** Undefined where every title that is not hidden may come. */
  readonly allowed: Mask | undefined;
  readonly admits: (movie: number) => boolean;
}

export function viewerOf(model: Model, query: ListQuery): Viewer {
  const now = epochNow();
  const [person, bounds] = [personOf(model, query, now), boundsOf(model, query, now)];
  const allowed = allowedMovies(model, query, bounds, person.seen);
  return {
    person,
    bounds,
    allowed,
    admits: (movie) => (allowed ?? model.catalogue.offered)[movie] > 0,
  };
}
