import { dotRows, pooled } from '../../../../kernels/index.js';
import { dot } from '../../../arrays.js';
import { bestScores, type Scored } from '../../../best-scores.js';
import type { LoadContext } from '../../algorithm.js';
import { type Candidates, CANDIDATES, EMBEDDING_SHARE } from '../candidates.js';
import type { Sources } from '../part.js';
import type { Newcomers } from './newcomers.js';
import type { CoViewed, SimilarMovies } from './similar-movies.js';

const MOST_PLACED = 10;
/** A newcomer without events gets this place at best, from 0, and each further one is this much lower. */
const FIRST_PLACE = 8;
const SPACING = 5;
/** Popularity is 1 for the movie in this place of the trend, and is capped. `weight` is for the shortlist. */
const POPULARITY = { place: 50, most: 3, weight: 0.15 };
const FILTER_SIZE = 4096;

/** Scored candidates. */
export interface Blended {
  readonly movies: Uint32Array;
  readonly logits: Float32Array;
}

export interface Placement {
  /** The newcomers that get a place among the candidates, each with the logit of that place. */
  readonly placed: readonly Scored[];
  /** The best of the newcomers that are not listed. */
  readonly others: (count: number, listed: Uint32Array, allowed?: Uint8Array) => Scored[];
}

/** The candidates, and the placed newcomers that pass the filter. */
export function withPlaced(blended: Blended, { placed }: Placement, allowed?: Uint8Array): Blended {
  let size = blended.movies.length;
  const movies = pooled(Uint32Array, size + placed.length);
  const logits = pooled(Float32Array, size + placed.length);
  movies.set(blended.movies);
  logits.set(blended.logits);
  for (const { index, score } of placed) {
    if (allowed && !allowed[index]) continue;
    const own = blended.movies.indexOf(index);
    if (own >= 0) logits[own] = Math.max(logits[own], score);
    else [movies[size], logits[size++]] = [index, score];
  }
  return { movies: movies.subarray(0, size), logits: logits.subarray(0, size) };
}

/**
 * Gives a newcomer a place among someone's candidates if it suits them better than half of those do.
 * It is a rule because a learnt feature seldom shows a movie without events, which so never gets any,
 * and a set bonus floods the lists. On a validation split of ml-latest-small's new movies, the rule
 * had an nDCG@10 of 0.256 against 0.227, and put one in 98% of the lists against 23%.
 */
export class Placing {
  private readonly unitCount: number;
  private readonly filter = new Uint8Array(FILTER_SIZE);

  constructor(
    private readonly newcomers: Newcomers,
    private readonly similar: SimilarMovies,
    private readonly candidates: Candidates,
    private readonly sources: Sources,
    private readonly context: LoadContext,
  ) {
    this.unitCount = bestScores(sources.counts, POPULARITY.place, 0).at(-1)?.score ?? 1;
  }

  among(blended: Blended, allowed: Uint8Array | undefined, excluded: Uint32Array): Placement {
    const { newcomers, sources } = this;
    const query = this.candidates.newcomerQuery();
    const [counts, scale] = this.popularity();
    const search = (count: number, first: number, mask = allowed): Scored[] =>
      newcomers.best(
        {
          vector: query ?? new Float64Array(newcomers.stride),
          counts,
          weight: POPULARITY.weight * scale,
          most: POPULARITY.weight * POPULARITY.most,
          first,
          excluded,
          allowed: mask,
        },
        count,
      );
    const best = new Uint32Array(search(MOST_PLACED, 0).map(({ index }) => index));

    let ascending: Float32Array | undefined;
    const closenessOf = this.closenessTo(blended);
    const shares = this.sharesByContent(best, blended.movies, query);
    const placed: Scored[] = [];
    for (let j = 0; j < best.length && blended.movies.length > 0; j++) {
      const coViewed = this.similar.byViewers(best[j]);
      const { viewerWeight } = coViewed;
      // The share of the candidates that suit this person better.
      const share = (1 - viewerWeight) * shares[j] + viewerWeight * (1 - closenessOf(coViewed));
      if (share >= 0.5) continue;
      const popularity = Math.min(counts[best[j]] * scale || 0, POPULARITY.most);
      const place = (FIRST_PLACE + SPACING * placed.length + CANDIDATES * share) / (1 + popularity);
      ascending ??= blended.logits.toSorted();
      const score = logitAt(ascending, (place * ascending.length) / CANDIDATES);
      placed.push({ index: best[j], score });
    }
    // `Candidates.rest` lists the newcomers that training knew.
    const others: Placement['others'] = (count, listed, part) =>
      search(count + listed.length, sources.counts.length, part)
        .filter(({ index }) => !listed.includes(index))
        .slice(0, count)
        .map(({ index, score }) => ({ index, score: EMBEDDING_SHARE * score }));
    return { placed, others };
  }

  /** For each newcomer, the share of the rivals whose content suits this person better. */
  private sharesByContent(
    shortlisted: Uint32Array,
    rivals: Uint32Array,
    query: Float64Array | undefined,
  ): number[] {
    const [{ model, list }, { content }] = [this.candidates, this.sources];
    // Predicted factors are far smaller than real ones, so they cannot be set against the rivals'.
    const likeness = model.likeness;
    if (likeness) {
      const fits = likeness.overall(list.events, rivals);
      return Array.from(likeness.overall(list.events, shortlisted), (fit) => shareAbove(fits, fit));
    }
    const fits = query && content && dotRows(content.vectors, query, rivals);
    return Array.from(shortlisted, (movie) =>
      fits ? shareAbove(fits, dot(this.newcomers.vectorOf(movie), query)) : 0.5,
    );
  }

  /** From 0 to 1: how far this person has enjoyed some movies, or is about to be offered them. */
  private closenessTo({ movies, logits }: Blended): (some: CoViewed) => number {
    const { movies: history, pulls } = this.candidates.list.events;
    // A Bloom filter of one hash, which spares the two searches for most movies.
    const filter = this.filter.fill(0);
    for (const some of [history, movies])
      for (let at = 0; at < some.length; at++) filter[some[at] % FILTER_SIZE] = 1;
    const closenessOf = (movie: number): number => {
      const had = history.indexOf(movie);
      if (had >= 0) return Math.min(pulls[had], 1);
      const offered = movies.indexOf(movie);
      return offered >= 0 ? 1 - shareAbove(logits, logits[offered]) : 0;
    };
    return (some) => {
      let [sum, total] = [0, 0];
      for (let at = 0; at < some.movies.length; at++) {
        if (filter[some.movies[at] % FILTER_SIZE])
          sum += some.scores[at] * closenessOf(some.movies[at]);
        total += some.scores[at];
      }
      return sum && sum / total;
    };
  }

  /** Each movie's recent events, and the factor that turns those into its popularity. */
  private popularity(): [counts: Float64Array, scale: number] {
    const { trend, ratings } = this.context;
    const counts = trend?.scores ?? ratings.seenCounts;
    const unit = trend
      ? counts[trend.leaders[Math.min(POPULARITY.place, trend.leaders.length) - 1]]
      : this.unitCount;
    return [counts, unit >= 0 ? 1 / Math.max(unit, 1e-30) : 0];
  }
}

function shareAbove(values: Float32Array | Float64Array, least: number): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) count += Number(values[at] > least);
  return count / values.length;
}

/** The logit at a place, counted from the best and interpolated. */
function logitAt(ascending: Float32Array, place: number): number {
  const at = Math.max(ascending.length - 1 - place, 0);
  const [low, high] = [ascending[Math.floor(at)], ascending[Math.ceil(at)]];
  return low + (high - low) * (at % 1);
}
