import { addTerms, compareTerms, signedRoots, WEIGHTINGS } from '../../../../kernels/index.js';
import { denseRow, resized, withRoom } from '../../../arrays.js';
import type { ContentSpace, TermTable } from '../../../content/content-space.js';
import { type Aspect, ASPECTS } from '../../../content/movie-terms.js';
import type { WeightedEvents } from '../weigh-history.js';
import { ALIKE } from './alike.js';

/** The weightings of a history that are compared with: all its events alike, and the latest few. */
export const SPANS = { whole: 0, recent: 2 } as const;
export type Span = keyof typeof SPANS;

/** So that a list for a long history is quick too. A meaning costs more to read than the terms do. */
const MOST_EVENTS = { terms: 100, meanings: 30 };
/** A smaller share of a meaning is lost in the rounding to 8 bits anyway. */
const LEAST_SHARE = 0.002;
const MEANING = ASPECTS.length;
const COLUMNS = 2 * (MEANING + 1);

/** How like a history some movies are, in each aspect. It holds one history, and the movies that were last asked for. */
export class HistoryLikeness {
  private readonly shares: number[];
  private events: WeightedEvents | undefined;
  private movies: Uint32Array | undefined;
  /** By term and span: the weighted mean of the history's vectors. */
  private sums = new Float32Array();
  private taken: TermTable[] = [];
  private meanings: Float64Array[] = [];
  /** By aspect, span and movie. */
  private values = new Float32Array();
  private roots = new Float32Array();

  constructor(readonly space: ContentSpace) {
    const { terms, meaning } = space.sharesOf(ALIKE);
    this.shares = [...terms, meaning];
  }

  /** For each movie, the signed square root of the weighted mean of its cosines with the history's. It is valid until the next call. */
  rootsOf(
    events: WeightedEvents,
    movies: Uint32Array,
    aspect: Aspect | 'meaning',
    span: Span,
  ): Float32Array {
    this.compare(events, movies);
    const column =
      2 * (aspect === 'meaning' ? MEANING : ASPECTS.indexOf(aspect)) + Number(span === 'recent');
    return denseRow(this.roots, movies.length, column);
  }

  /** All aspects and both spans together. */
  overall(events: WeightedEvents, movies: Uint32Array): Float64Array {
    this.compare(events, movies);
    const sums = new Float64Array(movies.length);
    for (let column = 0; column < COLUMNS; column++) {
      const [share, first] = [this.shares[column >> 1] / 2, column * sums.length];
      for (let j = 0; j < sums.length; j++) sums[j] += share * this.values[first + j];
    }
    return sums;
  }

  private take(events: WeightedEvents): void {
    const { space } = this;
    [this.events, this.movies] = [events, undefined];
    for (const { rows, movies } of this.taken) addTerms({ rows, movies, sums: this.sums });
    const movies = events.movies.subarray(0, MOST_EVENTS.terms);
    const [sums, shares] = [this.roomForTerms(), new Float32Array(2 * movies.length)];
    sharesOf(events, MOST_EVENTS.terms).forEach((own, span) => {
      for (let j = 0; j < own.length; j++) shares[2 * j + span] = own[j];
    });
    this.taken = space.termTablesOf(movies);
    for (const { rows, movies: some, first } of this.taken)
      addTerms({ rows, movies: some, sums }, shares.subarray(2 * first, 2 * (first + some.length)));
    const { directions } = space;
    if (!directions) return;
    this.meanings = sharesOf(events, MOST_EVENTS.meanings).map((own) => {
      for (let j = 0; j < own.length; j++) if (Math.abs(own[j]) <= LEAST_SHARE) own[j] = 0;
      return directions.sumOf(events.movies.subarray(0, own.length), own);
    });
  }

  private compare(events: WeightedEvents, movies: Uint32Array): void {
    if (events !== this.events) this.take(events);
    if (movies === this.movies) return;
    const [{ space }, { length }, sums] = [this, movies, this.roomForTerms()];
    const values = (this.values = withRoom(this.values, COLUMNS * length).fill(0));
    this.movies = movies;
    for (const { rows, movies: some, first } of space.termTablesOf(movies))
      compareTerms({ rows, movies: some, sums }, space.aspects, values.subarray(first), length);
    this.meanings.forEach((query, span) =>
      space.directions?.writeProducts(query, movies, denseRow(values, length, 2 * MEANING + span)),
    );
    if (this.roots.length !== values.length) this.roots = new Float32Array(values.length);
    signedRoots(values, this.roots);
  }

  /** A term may be newer than the history's vector. */
  private roomForTerms(): Float32Array {
    const size = 2 * this.space.index.size;
    return this.sums.length < size ? (this.sums = resized(this.sums, 2 * size)) : this.sums;
  }
}

/** For each span, the weights of the first events as shares of their sum. */
function sharesOf({ movies, weights }: WeightedEvents, most: number): Float64Array[] {
  return Object.values(SPANS).map((weighting) => {
    const shares = new Float64Array(Math.min(movies.length, most));
    let total = 1e-9;
    for (let j = 0; j < shares.length; j++)
      total += Math.abs((shares[j] = weights[j * WEIGHTINGS + weighting]));
    for (let j = 0; j < shares.length; j++) shares[j] /= total;
    return shares;
  });
}
