import type { Tags } from '../../models/catalogue/field-types.js';
import type { MovieChange, MovieDetails } from '../../models/catalogue/movie-fields.js';
import type { Id } from '../../models/ids.js';
import type { RatingColumns } from '../../models/ratings/rating-matrix.js';

/** A data set in memory, as the trainer takes it. Users and movies are indexes into the id lists. */
export interface TrainingData extends CatalogueData {
  readonly ratings: RatingColumns;
}

/** All of it but the ratings. */
export interface CatalogueData {
  /** Everyone with a rating: canonical ids in `compareIds` order. */
  readonly userIds: readonly Id[];
  /** Every movie that is listed, rated, tagged or in the genome; ordered likewise. */
  readonly movieIds: readonly Id[];
  /** One per movie id. A title is as in the file, year included. */
  readonly movies: readonly MovieDetails[];
  readonly genome: Genome | null;
  readonly tagCounts: TagCounts | null;
  /** Tags from the log, with their relevances. They take the place of a movie's counted ones. */
  readonly givenTags?: ReadonlyMap<number, Tags>;
  /** The movies that only the log lists. */
  readonly added?: Uint32Array;
  readonly deletedIds?: readonly Id[];
  /** By movie: when it came through the log, or else 0. */
  readonly arrivals?: Uint32Array;
}

/** What a log does to the catalogue. */
export interface LoggedMovies {
  /** Each movie's changes as one. */
  readonly changes: ReadonlyMap<Id, MovieChange>;
  /** Those of the changed movies that the files lack. */
  readonly addedIds: readonly Id[];
  /** When each of those came. */
  readonly arrivals: ReadonlyMap<Id, number>;
  readonly deletedIds: readonly Id[];
}

export interface Genome {
  readonly tags: readonly string[];
  /** The movies that have a score, ascending. */
  readonly movies: Uint32Array;
  /** A row of `tags.length` scores for each of those movies; a missing score is 0. */
  readonly scores: Float32Array;
}

/** How often each tag was applied to each movie: one entry per pair, by movie and then tag. */
export interface TagCounts {
  /** Trimmed, in lower case, and sorted. */
  readonly tags: readonly string[];
  readonly movieIndexes: Uint32Array;
  readonly tagIndexes: Uint32Array;
  readonly counts: Uint32Array;
}
