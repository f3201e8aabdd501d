import { NO_INDEX, type WeightedTable } from '../../kernels/index.js';
import { dot, withRoom } from '../arrays.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { part, type StoredOf } from '../store/part.js';
import type { Directions } from './directions.js';
import type { Meanings } from './meanings.js';
import { type Aspect, aspectOf, ASPECTS, termsOfMovie } from './movie-terms.js';
import { Prominence } from './prominence.js';
import {
  inverted,
  sparseRow,
  type SparseVector,
  TermIndex,
  termRows,
  trainedTerms,
  weightedTable,
} from './term-index.js';

/** Only a catalogue with descriptions, casts or directors has it. */
export const movieTermsPart = part({
  name: 'movieTerms',
  version: 1,
  schema: trainedTerms.extend({ rows: weightedTable }),
});

export type TrainedMovieTerms = StoredOf<typeof movieTermsPart>;

/** Two movies are as alike as the mean of their cosines in each aspect, with these weights. */
export type AspectWeights = Readonly<Record<Aspect | 'meaning', number>>;

export interface WeightedMovie {
  readonly movie: number;
  readonly weight: number;
}

/** The rows `movies` of a table, which stand for those of a list from the place `first` on. */
export interface TermTable {
  readonly rows: WeightedTable;
  readonly movies: Uint32Array;
  readonly first: number;
}

const YEAR = ASPECTS.indexOf('year');

/** TF-IDF in place, with each aspect scaled to length 1. */
function weigh(
  weights: Float32Array,
  aspectAt: (at: number) => number,
  holdersAt: (at: number) => number,
  movieCount: number,
): void {
  const squares = ASPECTS.map(() => 0);
  for (let at = 0; at < weights.length; at++) {
    if (aspectAt(at) !== YEAR) weights[at] *= 1 + Math.log((1 + movieCount) / (1 + holdersAt(at)));
    squares[aspectAt(at)] += weights[at] ** 2;
  }
  for (let at = 0; at < weights.length; at++) weights[at] /= Math.sqrt(squares[aspectAt(at)]);
}

export function buildMovieTerms(catalogue: Catalogue): TrainedMovieTerms {
  const count = catalogue.ids.size;
  const { terms, rows } = termRows(count, (movie) => termsOfMovie(catalogue, movie));
  const [aspects, holders] = [Uint8Array.from(terms, aspectOf), new Uint32Array(terms.length)];
  for (const term of rows.columns) holders[term]++;
  for (let movie = 0; movie < count; movie++) {
    const { columns, weights } = sparseRow(rows, movie);
    weigh(
      weights,
      (at) => aspects[columns[at]],
      (at) => holders[columns[at]],
      count,
    );
  }
  return { ...inverted(terms, rows), rows };
}

/** Movies as vectors of what they are: their terms, and the meaning of their texts. It needs no events. */
export class ContentSpace {
  readonly index: TermIndex;
  /** The meanings by which movies are compared with each other. */
  readonly directions: Directions | undefined;
  /** By term: its place in `ASPECTS`. */
  aspects: Uint8Array;
  readonly prominence = new Prominence(this);
  private readonly trainedAspects: ReadonlySet<number>;
  /** Room for one movie's terms, and zeros between calls. */
  private byTerm = new Float32Array();

  constructor(
    readonly trained: TrainedMovieTerms,
    readonly meanings: Meanings | undefined,
    readonly catalogue: Catalogue,
  ) {
    this.index = new TermIndex(trained);
    this.directions = meanings?.whitened;
    this.aspects = new Uint8Array(trained.terms.length);
    trained.terms.forEach((term, at) => (this.aspects[at] = aspectOf(term)));
    this.trainedAspects = new Set(this.aspects);
  }

  termsOf(movie: number): SparseVector {
    return this.index.changedRow(movie) ?? sparseRow(this.trained.rows, movie);
  }

  /** The same for several movies, as a kernel takes them: the trained rows, and a table for each movie that has changed. */
  termTablesOf(movies: Uint32Array): TermTable[] {
    const tables: TermTable[] = [];
    let unchanged = movies;
    for (let first = 0; this.index.hasChanged && first < movies.length; first++) {
      const row = this.index.changedRow(movies[first]);
      if (!row) continue;
      if (unchanged === movies) unchanged = movies.slice();
      unchanged[first] = NO_INDEX;
      const rows = { ...row, offsets: Uint32Array.of(0, row.columns.length) };
      tables.push({ rows, movies: Uint32Array.of(0), first });
    }
    return [{ rows: this.trained.rows, movies: unchanged, first: 0 }, ...tables];
  }

  /** A term keeps the rarity that training found, so that no other movie's vector changes. */
  update(movie: number): void {
    const { index } = this;
    const own = termsOfMovie(this.catalogue, movie);
    const [terms, weights] = [[...own.keys()], Float32Array.from(own.values())];
    const aspects = terms.map(aspectOf);
    const holdersAt = (at: number): number =>
      Math.max(index.trainedCount(index.numberOf(terms[at])), 1);
    weigh(weights, (at) => aspects[at], holdersAt, this.trained.rows.offsets.length - 1);
    index.put(movie, new Map(terms.map((term, at) => [term, weights[at]])));
    this.aspects = withRoom(this.aspects, index.size);
    this.termsOf(movie).columns.forEach((term, at) => (this.aspects[term] = aspects[at]));
    this.prominence.update(movie);
  }

  /** The weights, divided by their sum: by place in `ASPECTS`, and that of the meaning. An aspect that no trained movie has counts for nothing. */
  sharesOf(weights: AspectWeights): { terms: number[]; meaning: number } {
    const present = ASPECTS.map((aspect, at) =>
      this.trainedAspects.has(at) ? weights[aspect] : 0,
    );
    const meaning = this.meanings ? weights.meaning : 0;
    const total = present.reduce((sum, weight) => sum + weight, meaning) || 1;
    return { terms: present.map((weight) => weight / total), meaning: meaning / total };
  }

  /** For every movie, the weighted sum of its likenesses to these. Each likeness is at most 1. */
  likenessTo(movies: readonly WeightedMovie[], weights: AspectWeights): Float32Array {
    const { directions, aspects } = this;
    const shares = this.sharesOf(weights);
    const [terms, meaning] = [new Map<number, number>(), new Float64Array(directions?.width ?? 0)];
    for (const { movie, weight } of movies) {
      const own = this.termsOf(movie);
      own.columns.forEach((term, at) =>
        terms.set(
          term,
          (terms.get(term) ?? 0) + weight * shares.terms[aspects[term]] * own.weights[at],
        ),
      );
      directions?.addTo(meaning, movie, weight * shares.meaning);
    }
    const sums = this.index.products(terms, this.catalogue.ids.size);
    const byMeaning = directions?.products(meaning, sums.length) ?? [];
    for (let movie = 0; movie < byMeaning.length; movie++) sums[movie] += byMeaning[movie] || 0;
    return sums;
  }

  /** The likeness of one movie to each of a few others. */
  likenessAmong(movie: number, others: Uint32Array, weights: AspectWeights): Float32Array {
    const { directions, aspects } = this;
    const [shares, own, out] = [
      this.sharesOf(weights),
      this.termsOf(movie),
      new Float32Array(others.length),
    ];
    directions?.writeProducts(directions.vectorOf(movie), others, out);
    const byTerm = (this.byTerm = withRoom(this.byTerm, this.index.size));
    own.columns.forEach(
      (term, at) => (byTerm[term] = shares.terms[aspects[term]] * own.weights[at]),
    );
    for (let j = 0; j < others.length; j++) {
      const { columns, weights: theirs } = this.termsOf(others[j]);
      let sum = shares.meaning * out[j];
      for (let at = 0; at < columns.length; at++) sum += theirs[at] * byTerm[columns[at]];
      out[j] = sum;
    }
    for (const term of own.columns) byTerm[term] = 0;
    return out;
  }

  /** Gives the likeness of one movie to any other. */
  likenessOf(movie: number, weights: AspectWeights): (other: number) => number {
    const { directions, aspects } = this;
    const [shares, own, meaning] = [
      this.sharesOf(weights),
      this.termsOf(movie),
      directions?.vectorOf(movie),
    ];
    const terms = new Map(
      Array.from(own.columns, (term, at) => [term, shares.terms[aspects[term]] * own.weights[at]]),
    );
    return (other) => {
      const { columns, weights: theirs } = this.termsOf(other);
      let sum =
        directions && meaning ? shares.meaning * dot(meaning, directions.vectorOf(other)) : 0;
      for (let at = 0; at < columns.length; at++) sum += theirs[at] * (terms.get(columns[at]) ?? 0);
      return sum;
    };
  }
}
