import { directionBytes } from '../../../../kernels/index.js';
import { unitVector } from '../../../arrays.js';
import { bestScores, byScore, fewBest, type Scored } from '../../../best-scores.js';
import type { ContentSpace } from '../../../content/content-space.js';
import { Directions, packDirections } from '../../../content/directions.js';
import { pullStrengths } from '../../../ratings/rating-scale.js';
import type { Recorded } from '../../../ratings/ratings.js';
import type { LoadContext } from '../../algorithm.js';
import { ALIKE } from '../described/alike.js';
import type { Sources } from '../part.js';
import { seriesWeight, type Titled } from '../sources/titles.js';
import type { Newcomers } from './newcomers.js';

const MOST_SIMILAR = 12;
/** Only this many of the most rated movies are compared by content, since the sources know those well. */
const WELL_KNOWN = 4096;
/** No more of a newcomer's viewers are read. */
const MOST_VIEWERS = 32;
/** This many viewers count as much as the content does. */
const EVEN_VIEWERS = 3;

export interface CoViewed {
  /** The trained movies that its viewers have seen most, damped for popularity. */
  readonly movies: readonly number[];
  readonly scores: readonly number[];
  /** Their weight against the content, from 0 to 1. */
  readonly viewerWeight: number;
}

export function scoredOf({ movies, scores }: CoViewed): Scored[] {
  return movies.map((index, at) => ({ index, score: scores[at] }));
}

/** The well-known movies, laid out for a quick pass. */
interface Pool {
  readonly movies: Uint32Array;
  /** Of their content vectors. */
  readonly directions: Directions;
  readonly weights: Float64Array;
  readonly titles: readonly Titled[];
  /** Only titles that begin alike can be of one series. */
  readonly byFirstWord: ReadonlyMap<string, readonly number[]>;
}

/** The trained movies that are most like a newcomer. Each is found when it is first asked for. */
export class SimilarMovies {
  private readonly contentOf = new Map<number, Scored[]>();
  private readonly viewersOf = new Map<number, CoViewed>();
  private readonly closest = new Map<number, number | undefined>();
  /** The newcomers whose similar movies depend on a user's history. */
  private readonly dependents = new Map<number, Set<number>>();
  /** Scratch space for `byViewers`, which leaves it all zeros. */
  private sums: Float64Array | undefined;
  private pool: Pool | undefined;

  constructor(
    private readonly newcomers: Newcomers,
    private readonly sources: Sources,
    private readonly context: LoadContext,
  ) {}

  entryChanged({ user, movie }: Recorded): void {
    if (this.viewersOf.size === 0) return;
    for (const stale of [movie, ...(this.dependents.get(user) ?? [])]) {
      this.viewersOf.delete(stale);
      this.closest.delete(stale);
    }
    this.dependents.delete(user);
  }

  movieChanged(movie: number): void {
    this.contentOf.delete(movie);
    this.closest.delete(movie);
    const { isDescribed, counts } = this.sources;
    if (!(isDescribed ? counts[movie] > 0 : this.pool?.movies.includes(movie))) return;
    this.pool = undefined;
    this.contentOf.clear();
    this.closest.clear();
  }

  /** The first of `of`. */
  closestTo(movie: number): number | undefined {
    if (!this.closest.has(movie)) this.closest.set(movie, this.of(movie).at(0)?.index);
    return this.closest.get(movie);
  }

  /** By content and by viewers together, most similar first. Each is scaled so that its best movie has 1. */
  of(movie: number): Scored[] {
    const coViewed = this.byViewers(movie);
    const { viewerWeight } = coViewed;
    const sums = new Map<number, number>();
    for (const [some, weight] of [
      [this.byContent(movie), 1 - viewerWeight],
      [scoredOf(coViewed), viewerWeight],
    ] as const) {
      for (const { index, score } of some)
        sums.set(index, (sums.get(index) ?? 0) + (weight * score) / some[0].score);
    }
    return Array.from(sums, ([index, score]) => ({ index, score })).sort(byScore);
  }

  byViewers(movie: number): CoViewed {
    const kept = this.viewersOf.get(movie);
    if (kept) return kept;
    const { ratings } = this.context;
    const { counts } = this.sources;
    // By id, so that every replica takes the same.
    const viewers = ratings.newViewersOf(movie).sort(ratings.users.compare).slice(0, MOST_VIEWERS);
    const sums = (this.sums ??= new Float64Array(counts.length));
    const met: number[] = [];
    let fans = 0;
    for (const user of viewers) {
      this.dependents.set(user, (this.dependents.get(user) ?? new Set<number>()).add(movie));
      const { movies, values, kinds } = ratings.historyOf(user);
      const pulls = pullStrengths(values, ratings.scale, kinds);
      const pull =
        movies[0] < counts.length && movies.length > 1 ? pulls[movies.indexOf(movie)] : 0;
      fans += pull;
      for (let j = 0; pull > 0 && movies[j] < counts.length; j++) {
        if (movies[j] === movie || !(pulls[j] > 0)) continue;
        if (sums[movies[j]] === 0) met.push(movies[j]);
        sums[movies[j]] += (pull * pulls[j]) / Math.sqrt(movies.length);
      }
    }
    const scores = new Float64Array(met.length);
    for (let at = 0; at < met.length; at++) {
      scores[at] = sums[met[at]] / Math.sqrt(counts[met[at]] + 20);
      sums[met[at]] = 0;
    }
    const best = fewBest(scores, MOST_SIMILAR);
    const coViewed = {
      movies: best.map((at) => met[at]),
      scores: best.map((at) => scores[at]),
      viewerWeight: fans / (fans + EVEN_VIEWERS),
    };
    this.viewersOf.set(movie, coViewed);
    return coViewed;
  }

  private byContent(movie: number): Scored[] {
    const space = this.sources.isDescribed ? this.context.content : undefined;
    const found =
      this.contentOf.get(movie) ??
      (space ? this.byDescription(movie, space) : this.byVector(movie));
    this.contentOf.set(movie, found);
    return found;
  }

  private byDescription(movie: number, space: ContentSpace): Scored[] {
    const likeness = space.likenessTo([{ movie, weight: 1 }], ALIKE);
    const scores = this.sources.counts.map((count, other) =>
      count > 0 && likeness[other] > 0 ? likeness[other] ** 4 * Math.log(2 + count) : 0,
    );
    return bestScores(
      scores,
      MOST_SIMILAR,
      0,
      (other) => other !== movie && space.catalogue.isListed(other),
    );
  }

  private byVector(movie: number): Scored[] {
    const { newcomers, sources } = this;
    const vector = newcomers.vectorOf(movie);
    // The first dimension is the constant, which every movie has.
    const direction = vector.some((value, k) => k > 0 && value !== 0) && unitVector(vector);
    if (!sources.content || !direction) return [];
    const { movies, directions, weights, titles, byFirstWord } = (this.pool ??= this.wellKnown());
    const own = newcomers.keptTitleOf(movie);
    const scores = directions.products(direction, movies.length);
    for (let at = 0; at < scores.length; at++) {
      const square = movies[at] !== movie && scores[at] > 0 ? scores[at] * scores[at] : 0;
      scores[at] = square * square * weights[at];
    }
    for (const at of byFirstWord.get(own.words[0]) ?? [])
      scores[at] *= 1 + 2 * seriesWeight(own, titles[at]);
    return fewBest(scores, MOST_SIMILAR)
      .filter((at) => scores[at] > 0)
      .map((at) => ({ index: movies[at], score: scores[at] }));
  }

  private wellKnown(): Pool {
    const { newcomers, sources, context } = this;
    const isListed = (movie: number): boolean => context.catalogue.isListed(movie);
    const movies = Uint32Array.from(
      bestScores(sources.counts, WELL_KNOWN, 0, isListed),
      ({ index }) => index,
    );
    const stride = sources.content?.stride ?? 0;
    const rows = Array.from(movies, (movie) => directionBytes(newcomers.vectorOf(movie)));
    const directions = new Directions(packDirections(rows, stride), stride);
    const titles = Array.from(movies, (movie) => newcomers.titledOf(movie));
    const byFirstWord = new Map<string, number[]>();
    titles.forEach(({ words: [word] }, at) => {
      if (!byFirstWord.get(word)?.push(at)) byFirstWord.set(word, [at]);
    });
    const weights = Float64Array.from(movies, (movie) => Math.log(2 + sources.counts[movie]));
    return { movies, directions, weights, titles, byFirstWord };
  }
}
