import { z } from 'zod';
import { dot, withRoom } from '../arrays.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { part, type StoredOf } from '../store/part.js';
import type { Meanings } from './meanings.js';
import { type Aspect, aspectOf, ASPECTS, termsOfMovie } from './movie-terms.js';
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
  /** By term: its place in `ASPECTS`. */
  aspects: Uint8Array;

  constructor(
    readonly trained: TrainedMovieTerms,
    readonly meanings: Meanings | undefined,
    readonly catalogue: Catalogue,
  ) {
    this.index = new TermIndex(trained);
    this.aspects = new Uint8Array(trained.terms.length);
    trained.terms.forEach((term, at) => (this.aspects[at] = aspectOf(term)));
  }

  termsOf(movie: number): SparseVector {
    return this.index.changedRow(movie) ?? sparseRow(this.trained.rows, movie);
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
  }

  /** The weights, divided by their sum: by place in `ASPECTS`, and that of the meaning. An aspect that no movie has counts for nothing. */
  sharesOf(weights: AspectWeights): { terms: number[]; meaning: number } {
    const present = ASPECTS.map((aspect, at) => (this.aspects.includes(at) ? weights[aspect] : 0));
    const meaning = this.meanings ? weights.meaning : 0;
    const total = present.reduce((sum, weight) => sum + weight, meaning) || 1;
    return { terms: present.map((weight) => weight / total), meaning: meaning / total };
  }

  /** For every movie, the weighted sum of its likenesses to these. Each likeness is at most 1. */
  likenessTo(movies: readonly WeightedMovie[], weights: AspectWeights): Float32Array {
    const { meanings, aspects } = this;
    const shares = this.sharesOf(weights);
    const [terms, meaning] = [new Map<number, number>(), new Float64Array(meanings?.width ?? 0)];
    for (const { movie, weight } of movies) {
      const own = this.termsOf(movie);
      own.columns.forEach((term, at) =>
        terms.set(
          term,
          (terms.get(term) ?? 0) + weight * shares.terms[aspects[term]] * own.weights[at],
        ),
      );
      const centred = meanings?.centredOf(movie) ?? [];
      for (let k = 0; k < centred.length; k++) meaning[k] += weight * shares.meaning * centred[k];
    }
    const sums = this.index.products(terms, this.catalogue.ids.size);
    const byMeaning = meanings?.centredProducts(meaning, sums.length) ?? [];
    for (let movie = 0; movie < byMeaning.length; movie++) sums[movie] += byMeaning[movie];
    return sums;
  }

  /** Gives the likeness of one movie to any other. */
  likenessOf(movie: number, weights: AspectWeights): (other: number) => number {
    const { meanings, aspects } = this;
    const [shares, own, meaning] = [
      this.sharesOf(weights),
      this.termsOf(movie),
      meanings?.centredOf(movie),
    ];
    const terms = new Map(
      Array.from(own.columns, (term, at) => [term, shares.terms[aspects[term]] * own.weights[at]]),
    );
    return (other) => {
      const { columns, weights: theirs } = this.termsOf(other);
      let sum = meanings && meaning ? shares.meaning * dot(meaning, meanings.centredOf(other)) : 0;
      for (let at = 0; at < columns.length; at++) sum += theirs[at] * (terms.get(columns[at]) ?? 0);
      return sum;
    };
  }
}
