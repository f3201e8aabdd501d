import { z } from 'zod';
import { dotAllRows, NO_INDEX, type Profiles, sumRows } from '../../kernels/index.js';
import { denseRow, positionsOf, range, unitVector } from '../arrays.js';
import { bestScores } from '../best-scores.js';
import { QueryError } from '../query-error.js';
import type { History } from '../ratings/history.js';
import { isLike, type RatingScale } from '../ratings/rating-scale.js';
import type { TrainedRatings } from '../ratings/ratings.js';
import { f32, f64, list, part, type StoredOf, u32 } from '../store/part.js';

export const TAG_SOURCES = ['genome', 'tf-idf', 'none'] as const;

export const tagVectorsPart = part({
  name: 'tagVectors',
  version: 1,
  schema: z.object({
    source: z.enum(TAG_SOURCES),
    tags: list<string>(),
    /**
     * The movies that have a vector. A movie's place here is its row. The most rated come first, so
     * that what a pass over the likes looks up lies close together.
     */
    movies: u32,
    vectors: f32,
    /** None is 0. */
    norms: f64,
  }),
  lengths: ({ tags, movies }) => ({ vectors: movies.length * tags.length, norms: movies.length }),
});

export type TrainedTagVectors = StoredOf<typeof tagVectorsPart>;

export const NO_TAG_VECTORS: TrainedTagVectors = {
  source: 'none',
  tags: [],
  movies: new Uint32Array(),
  vectors: new Float32Array(),
  norms: new Float64Array(),
};

export interface TagRelevance {
  readonly tag: string;
  readonly relevance: number;
}

/** Movies and tastes as vectors over tags. A direction is such a vector at length 1. */
export class TagVectors {
  /** At least 1, so that a model without tags still has rows of some width. */
  readonly width: number;
  private readonly rows: Uint32Array;
  private readonly columnOfTag = new Map<string, number>();
  private readonly scale: RatingScale;

  constructor(
    readonly trained: TrainedTagVectors,
    ratings: Pick<TrainedRatings, 'movieIds' | 'scale'>,
  ) {
    this.width = Math.max(trained.tags.length, 1);
    this.rows = positionsOf(trained.movies, ratings.movieIds.length);
    this.scale = ratings.scale;
    trained.tags.forEach((tag, column) => this.columnOfTag.set(tag.toLowerCase(), column));
    trained.tags.forEach((tag, column) => this.columnOfTag.set(tag, column));
  }

  rowOf(movie: number): number | undefined {
    return movie < this.rows.length && this.rows[movie] !== NO_INDEX ? this.rows[movie] : undefined;
  }

  /** Every movie in the guise of a user who likes only that movie. */
  movieProfiles(): Profiles {
    const { vectors, norms } = this.trained;
    const starts = this.rows.map((row) => (row === NO_INDEX ? 0 : row));
    const ends = this.rows.map((row) => (row === NO_INDEX ? 0 : row + 1));
    const likes = { starts, ends, columns: range(norms.length) };
    return {
      vectors,
      likes,
      norms: Float64Array.from(this.rows, (row) => (row === NO_INDEX ? 0 : norms[row])),
    };
  }

  vectorOf(movie: number): Float32Array | undefined {
    const row = this.rowOf(movie);
    return row === undefined ? undefined : denseRow(this.trained.vectors, this.width, row);
  }

  likedRows({ movies, values }: History): Uint32Array {
    const liked: number[] = [];
    for (let j = 0; j < movies.length; j++) {
      const row = isLike(values[j], this.scale) ? this.rowOf(movies[j]) : undefined;
      if (row !== undefined) liked.push(row);
    }
    return new Uint32Array(liked);
  }

  sumOf(rows: Uint32Array): Float64Array {
    return sumRows(this.trained.vectors, this.width, rows);
  }

  /** The mean vector of the liked movies. */
  profileOf(history: History): Float64Array | undefined {
    const liked = this.likedRows(history);
    return liked.length > 0 ? this.sumOf(liked).map((sum) => sum / liked.length) : undefined;
  }

  profileDirection(history: History): Float64Array | undefined {
    return unitVector(this.sumOf(this.likedRows(history)));
  }

  rowDirection(row: number): Float64Array {
    const { vectors, norms } = this.trained;
    return new Float64Array(denseRow(vectors, this.width, row)).map((value) => value / norms[row]);
  }

  movieDirection(movie: number): Float64Array | undefined {
    const row = this.rowOf(movie);
    return row === undefined ? undefined : this.rowDirection(row);
  }

  describedDirection(relevances: Readonly<Record<string, number>>): Float64Array | undefined {
    const vector = new Float64Array(this.width);
    for (const [tag, relevance] of Object.entries(relevances)) {
      const column = this.columnOfTag.get(tag) ?? this.columnOfTag.get(tag.toLowerCase());
      if (column === undefined) {
        throw new QueryError('invalid', `tags.${tag}`, 'no such tag; GET /tags lists them');
      }
      vector[column] = relevance;
    }
    return unitVector(vector);
  }

  /** −Infinity for a movie with no vector. */
  async cosinesByMovie(direction: Float64Array, threads: number): Promise<Float64Array> {
    const { movies, vectors, norms } = this.trained;
    const products = await dotAllRows(vectors, direction, threads);
    const cosines = new Float64Array(this.rows.length).fill(-Infinity);
    movies.forEach((movie, row) => (cosines[movie] = Math.fround(products[row] / norms[row])));
    return cosines;
  }

  strongestTags(vector: Float32Array | Float64Array | undefined, count = 10): TagRelevance[] {
    return bestScores(new Float64Array(vector ?? []), count, 0).map(({ index, score }) => ({
      tag: this.trained.tags[index],
      relevance: Number(score.toPrecision(6)),
    }));
  }
}
