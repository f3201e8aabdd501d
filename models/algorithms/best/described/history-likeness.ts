import { WEIGHTINGS } from '../../../../kernels/index.js';
import { denseRow, withRoom } from '../../../arrays.js';
import type { ContentSpace } from '../../../content/content-space.js';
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
  private terms = new Float32Array();
  private touched: Uint32Array[] = [];
  private meanings: Float64Array[] = [];
  /** By aspect, span and movie. */
  private values = new Float32Array();

  constructor(readonly space: ContentSpace) {
    const { terms, meaning } = space.sharesOf(ALIKE);
    this.shares = [...terms, meaning];
  }

  /** For each movie, the weighted mean of its cosines with the history's. It is valid until the next call. */
  of(
    events: WeightedEvents,
    movies: Uint32Array,
    aspect: Aspect | 'meaning',
    span: Span,
  ): Float32Array {
    if (events !== this.events) this.take(events);
    if (movies !== this.movies) this.compare(movies);
    const column =
      2 * (aspect === 'meaning' ? MEANING : ASPECTS.indexOf(aspect)) + Number(span === 'recent');
    return denseRow(this.values, movies.length, column);
  }

  /** All aspects and both spans together. */
  overall(events: WeightedEvents, movies: Uint32Array): Float64Array {
    const sums = new Float64Array(movies.length);
    for (const [at, aspect] of [...ASPECTS, 'meaning' as const].entries()) {
      for (const span of ['whole', 'recent'] as const) {
        const values = this.of(events, movies, aspect, span);
        for (let j = 0; j < sums.length; j++) sums[j] += (this.shares[at] / 2) * values[j];
      }
    }
    return sums;
  }

  private take(events: WeightedEvents): void {
    const { space } = this;
    [this.events, this.movies] = [events, undefined];
    for (const columns of this.touched)
      for (let at = 0; at < columns.length; at++)
        this.terms[2 * columns[at]] = this.terms[2 * columns[at] + 1] = 0;
    const terms = (this.terms = withRoom(this.terms, 2 * space.index.size));
    const [whole, recent] = sharesOf(events, MOST_EVENTS.terms);
    this.touched = Array.from(whole, (_, j) => {
      const { columns, weights } = space.termsOf(events.movies[j]);
      for (let at = 0; at < columns.length; at++) {
        terms[2 * columns[at]] += whole[j] * weights[at];
        terms[2 * columns[at] + 1] += recent[j] * weights[at];
      }
      return columns;
    });
    const { directions } = space;
    if (!directions) return;
    this.meanings = sharesOf(events, MOST_EVENTS.meanings).map((shares) => {
      const sum = new Float64Array(directions.width);
      shares.forEach(
        (share, j) =>
          Math.abs(share) > LEAST_SHARE && directions.addTo(sum, events.movies[j], share),
      );
      return sum;
    });
  }

  private compare(movies: Uint32Array): void {
    const { space, terms } = this;
    const [{ aspects }, { length }] = [space, movies];
    const values = (this.values = withRoom(this.values, COLUMNS * length).fill(0));
    this.movies = movies;
    for (let j = 0; j < length; j++) {
      const { columns, weights } = space.termsOf(movies[j]);
      for (let at = 0; at < columns.length; at++) {
        const term = 2 * columns[at];
        // A term may be newer than the history's vector.
        if (!(terms[term] || terms[term + 1])) continue;
        const to = 2 * aspects[columns[at]] * length + j;
        values[to] += weights[at] * terms[term];
        values[to + length] += weights[at] * terms[term + 1];
      }
    }
    this.meanings.forEach((query, span) =>
      space.directions?.writeProducts(query, movies, denseRow(values, length, 2 * MEANING + span)),
    );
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
