import { networkScores, pooled } from '../../../kernels/index.js';
import { findSorted, resized } from '../../arrays.js';
import { bestScores, fewBest, type Scored } from '../../best-scores.js';
import { FactorCosines } from '../../factors/factor-cosines.js';
import type { History } from '../../ratings/history.js';
import type { Recorded } from '../../ratings/ratings.js';
import type { LoadContext } from '../algorithm.js';
import type { ListRequest, Ranking, Reasons, Scorer } from '../scorer.js';
import { Candidates, CANDIDATES } from './candidates.js';
import { moreLike } from './more-like.js';
import { Newcomers } from './newcomers/newcomers.js';
import { type Blended, type Placement, Placing, withPlaced } from './newcomers/placing.js';
import { scoredOf, SimilarMovies } from './newcomers/similar-movies.js';
import type { TrainedRanker } from './part.js';
import { findReasons, reasonsByContent, reasonsByLikeness, type Rescore } from './reasons.js';
import { type StandIn, weighHistory } from './weigh-history.js';

/** Keeps every score above 0, so that the movies after the candidates can have lower ones. */
const LEAST_LOG_CHANCE = -200;
/** If a filter leaves more than this share of the candidates, no others are picked. */
const ENOUGH_LEFT = 0.75;
/** A boost ranks a list in parts, which together cost about what one list does. */
const CANDIDATES_OF_PART = CANDIDATES / 2;

interface Asked extends Blended {
  readonly history: History;
  readonly now: number | undefined;
  readonly excluded: Uint32Array;
  readonly chanceOf: (logit: number) => number;
  /** The newcomers' places, under the filter that was last asked for. */
  last?: { readonly allowed: Uint8Array | undefined; readonly placement: Placement };
}

/** A score is the blend's estimate of the chance that a movie is the next, among the candidates. */
export class Ranker implements Scorer {
  readonly similarByRatings: Scorer['similarByRatings'];
  readonly likeness: Scorer['likeness'];
  private readonly candidates: Candidates;
  private readonly newcomers: Newcomers;
  private readonly similar: SimilarMovies;
  private readonly placing: Placing;
  /** The history that `candidates` holds, scored. One request may rank it under several filters. */
  private asked: Asked | undefined;

  constructor(
    private readonly trained: TrainedRanker,
    private readonly context: LoadContext,
  ) {
    const { catalogue, ratings, trend, content, threads } = context;
    const model = { catalogue, totals: ratings.trained, trend, content };
    this.candidates = new Candidates(trained, trained.features, model, this.standInFor);
    this.newcomers = new Newcomers(trained, context);
    this.similar = new SimilarMovies(this.newcomers, trained, context);
    this.placing = new Placing(this.newcomers, this.similar, this.candidates, trained, context);
    const { lowRank, counts } = trained;
    if (!lowRank) return;
    const cosines = new FactorCosines(lowRank.vectors, lowRank.stride, threads, counts);
    this.likeness = (movie, others) => cosines.between(movie, others);
    this.similarByRatings = async (movie, count) =>
      movie < counts.length
        ? cosines.nearest(movie, count)
        : scoredOf(this.similar.byViewers(movie)).slice(0, count);
  }

  rank(history: History, request: ListRequest): Ranking {
    const { count, allowed, whole = allowed, now, excluded = history.movies } = request;
    const all = this.ask(history, now, excluded);
    if (!all) return undefined;
    const part = whole === allowed ? undefined : allowed;
    const passing = allowed
      ? this.filtered(all, allowed, part ? CANDIDATES_OF_PART : CANDIDATES)
      : all;
    const placement = this.newcomers.isEmpty
      ? undefined
      : this.placementFor(all, whole, part ? undefined : passing);
    const { movies, logits } = placement ? withPlaced(passing, placement, allowed) : passing;
    const list = fewBest(logits, count).map((at) => ({
      index: movies[at],
      score: all.chanceOf(logits[at]),
    }));
    if (list.length >= count) return list;
    // What is left has one order too, so that the list is the same for any length or page.
    const lowest = all.chanceOf(Math.min(...all.logits));
    const least = Math.min(list.at(-1)?.score ?? 1, lowest);
    const room = count - list.length;
    const later = part ? this.laterCandidates(all, part, movies).slice(0, room) : [];
    const rest = this.beyondCandidates(
      Uint32Array.of(...movies, ...later),
      room - later.length,
      allowed,
      placement,
    );
    return [
      ...list,
      ...[...later, ...rest].map((index, place) => ({ index, score: least / (place + 2) })),
    ];
  }

  async reasonsFor(
    history: History,
    picks: readonly Scored[],
    { now, pause, excluded = history.movies }: ListRequest,
  ): Promise<Reasons[]> {
    const { trained, newcomers } = this;
    const rescore: Rescore = (changed, movies, trendCounts) => {
      const left =
        changed === history
          ? excluded
          : excluded.filter((movie) => findSorted(changed.movies, movie) >= 0);
      const all = this.ask(changed, now, left);
      if (!all) return Array.from(movies, () => 0);
      const list = { ...this.candidates.list, ...(trendCounts && { trendCounts }) };
      return Array.from(this.logitsOf(movies, false, list), all.chanceOf);
    };
    const events = weighHistory(history, trained, this.context.ratings.scale, this.standInFor);
    const isKnown = (movie: number): boolean =>
      movie < trained.counts.length && !newcomers.has(movie);
    const known = picks.map(({ index }) => index).filter(isKnown);
    const found = await findReasons(this.candidates.model, history, events, known, rescore, pause);
    const space = this.candidates.model.likeness?.space;
    return picks.map(
      ({ index, score }) =>
        found[known.indexOf(index)] ??
        (space
          ? reasonsByLikeness(space, events, index, score)
          : reasonsByContent(trained, events, newcomers.vectorOf(index), score)),
    );
  }

  moreLike(
    movie: number,
    count: number,
    isQuick = false,
    admits: (movie: number) => boolean = () => true,
  ): Scored[] {
    const { trained, newcomers, similar } = this;
    return moreLike(
      {
        sources: trained,
        catalogue: this.context.catalogue,
        newcomers,
        similar,
        space: this.candidates.model.likeness?.space,
      },
      movie,
      { count, isQuick, admits },
    );
  }

  entryChanged(recorded: Recorded): void {
    this.asked = undefined;
    this.newcomers.countChanged(recorded.movie);
    this.similar.entryChanged(recorded);
  }

  movieChanged(movie: number): void {
    this.asked = undefined;
    this.newcomers.update(movie);
    this.similar.movieChanged(movie);
  }

  private readonly standInFor: StandIn = (movie) =>
    this.newcomers.has(movie) ? this.similar.closestTo(movie) : undefined;

  private ask(history: History, now: number | undefined, excluded: Uint32Array): Asked | undefined {
    const { asked } = this;
    if (asked?.history === history && asked.now === now && asked.excluded === excluded)
      return asked;
    this.asked = undefined;
    const movies = this.candidates.ask(history, now, excluded);
    if (!movies) return undefined;
    const logits = this.logitsOf(movies, true);
    let [top, sum] = [movies.length > 0 ? -Infinity : 0, 0];
    for (let j = 0; j < logits.length; j++) top = Math.max(top, logits[j]);
    for (let j = 0; j < logits.length; j++) sum += Math.exp(logits[j] - top);
    const normaliser = top + Math.log(Math.max(sum, 1));
    const chanceOf = (logit: number): number =>
      Math.exp(Math.min(Math.max(logit - normaliser, LEAST_LOG_CHANCE), 0));
    return (this.asked = { history, now, excluded, movies, logits, chanceOf });
  }

  private placementFor(all: Asked, allowed: Uint8Array | undefined, passing?: Blended): Placement {
    if (all.last && all.last.allowed === allowed) return all.last.placement;
    const rivals = passing ?? (allowed ? this.filtered(all, allowed) : all);
    const placement = this.placing.among(rivals, allowed, all.excluded);
    all.last = { allowed, placement };
    return placement;
  }

  private filtered(all: Blended, allowed: Uint8Array, wanted = CANDIDATES): Blended {
    const { length } = all.movies;
    const [movies, logits] = [pooled(Uint32Array, length), pooled(Float32Array, length)];
    let size = 0;
    for (let j = 0; j < movies.length; j++) {
      if (!allowed[all.movies[j]]) continue;
      logits[size] = all.logits[j];
      movies[size++] = all.movies[j];
    }
    if (size > ENOUGH_LEFT * Math.min(movies.length, wanted))
      return { movies: movies.subarray(0, size), logits: logits.subarray(0, size) };
    // The usual candidates that pass are still the first to be picked, and are scored already.
    const picked = this.candidates.pick(allowed, wanted);
    const scored = resized(logits, picked.length);
    scored.set(this.logitsOf(picked.subarray(size)), size);
    return { movies: picked, logits: scored };
  }

  /** The candidates that a part would have as a whole list, but for `listed`, in the blend's order. */
  private laterCandidates(all: Blended, part: Uint8Array, listed: Uint32Array): number[] {
    const { movies, logits } = this.filtered(all, part);
    return bestScores(logits, logits.length)
      .map(({ index }) => movies[index])
      .filter((movie) => !listed.includes(movie));
  }

  /** The best `count` that are not `listed`, in the sources' order. */
  private beyondCandidates(
    listed: Uint32Array,
    count: number,
    allowed: Uint8Array | undefined,
    placement: Placement | undefined,
  ): number[] {
    if (count === 0) return [];
    return [
      ...this.candidates.rest(listed, count, allowed),
      ...(placement?.others(count, listed, allowed) ?? []),
    ]
      .sort((a, b) => b.score - a.score)
      .slice(0, count)
      .map(({ index }) => index);
  }

  private logitsOf(
    movies: Uint32Array,
    setsScale = false,
    list = this.candidates.list,
  ): Float32Array {
    const { inputs } = this.candidates;
    const logits = networkScores(this.trained.blend, inputs.write(list, movies, setsScale));
    inputs.addSetWeights(list, movies, logits);
    return logits;
  }
}
