import { networkScores } from '../../../kernels/index.js';
import { findSorted, resized } from '../../arrays.js';
import { fewBest, type Scored } from '../../best-scores.js';
import { FactorCosines } from '../../factors/factor-cosines.js';
import type { History } from '../../ratings/history.js';
import type { Recorded } from '../../ratings/ratings.js';
import type { LoadContext } from '../algorithm.js';
import type { ListRequest, Ranking, Reasons, Scorer } from '../scorer.js';
import { Candidates } from './candidates.js';
import { moreLike } from './more-like.js';
import { Newcomers } from './newcomers/newcomers.js';
import { type Blended, type Placement, Placing, withPlaced } from './newcomers/placing.js';
import { Relatives } from './newcomers/relatives.js';
import type { TrainedRanker } from './part.js';
import { findReasons, reasonsByContent, type Rescore } from './reasons.js';
import { stayNear } from './short-history.js';
import { type StandIn, weighHistory } from './weigh-history.js';

/** Keeps a chance above 0 however sure the blend is, so that scores go on falling. */
const LEAST_LOG_CHANCE = -200;
/** Where a filter leaves this share of the usual candidates, they are enough. */
const ENOUGH_LEFT = 0.75;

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
  private readonly relatives: Relatives;
  private readonly placing: Placing;
  /** What `candidates` holds. One request may rank the same history under several filters. */
  private asked: Asked | undefined;

  constructor(
    private readonly trained: TrainedRanker,
    private readonly context: LoadContext,
  ) {
    const { catalogue, ratings, trend, threads } = context;
    const ranking = { catalogue: catalogue.trained, totals: ratings.trained, trend };
    this.candidates = new Candidates(trained, ranking, this.standInFor);
    this.newcomers = new Newcomers(trained, context);
    this.relatives = new Relatives(this.newcomers, trained, context);
    this.placing = new Placing(this.newcomers, this.relatives, this.candidates, trained, context);
    const { lowRank, counts } = trained;
    if (!lowRank) return;
    const cosines = new FactorCosines(lowRank.vectors, lowRank.stride, threads);
    this.likeness = (movie, others) => cosines.between(movie, others);
    this.similarByRatings = async (movie, count) =>
      movie < counts.length
        ? cosines.nearest(movie, count)
        : this.relatives.byViewers(movie).movies.slice(0, count);
  }

  rank(history: History, request: ListRequest): Ranking {
    const { count, allowed, whole = allowed, now, excluded = history.movies } = request;
    const all = this.ask(history, now, excluded);
    if (!all) return undefined;
    const passing = allowed ? this.filtered(all, allowed) : all;
    const placement = this.newcomers.isEmpty
      ? undefined
      : this.placementFor(all, whole, whole === allowed ? passing : undefined);
    const { movies, logits } = placement ? withPlaced(passing, placement, allowed) : passing;
    const list = fewBest(logits, count).map((at) => ({
      index: movies[at],
      score: all.chanceOf(logits[at]),
    }));
    if (list.length >= count) return list;
    // The sources order what is left, so that the list is the same for any length or page.
    const lowest = all.chanceOf(Math.min(...all.logits));
    const [least, room] = [Math.min(list.at(-1)?.score ?? 1, lowest), count - list.length];
    const rest = [
      ...this.candidates.rest(movies, room, allowed),
      ...(placement?.others(room, movies, allowed) ?? []),
    ];
    rest.sort((a, b) => b.score - a.score).splice(room);
    return [...list, ...rest.map(({ index }, place) => ({ index, score: least / (place + 2) }))];
  }

  async reasonsFor(
    history: History,
    picks: readonly Scored[],
    { now, excluded = history.movies }: ListRequest,
  ): Promise<Reasons[]> {
    const { trained, newcomers } = this;
    const rescore: Rescore = (changed, movies, edit) => {
      const left =
        changed === history
          ? excluded
          : excluded.filter((movie) => findSorted(changed.movies, movie) >= 0);
      const all = this.ask(changed, now, left);
      return all
        ? Array.from(this.logitsOf(movies, edit), all.chanceOf)
        : Array.from(movies, () => 0);
    };
    const weighed = weighHistory(history, trained, this.context.ratings.scale, this.standInFor);
    const isKnown = (movie: number): boolean =>
      movie < trained.counts.length && !newcomers.has(movie);
    const known = picks.map(({ index }) => index).filter(isKnown);
    const found = await findReasons(trained, this.candidates, history, weighed, known, rescore);
    return picks.map(
      ({ index, score }) =>
        found[known.indexOf(index)] ??
        reasonsByContent(trained, weighed, newcomers.featuresOf(index), score),
    );
  }

  moreLike(movie: number, count: number): Scored[] {
    const { trained, newcomers, relatives } = this;
    return moreLike(
      { sources: trained, catalogue: this.context.catalogue, newcomers, relatives },
      movie,
      count,
    );
  }

  entryChanged(recorded: Recorded): void {
    this.asked = undefined;
    this.relatives.entryChanged(recorded);
  }

  movieChanged(movie: number): void {
    this.asked = undefined;
    this.newcomers.update(movie);
    this.relatives.movieChanged(movie);
  }

  private readonly standInFor: StandIn = (movie) =>
    this.newcomers.has(movie) ? this.relatives.of(movie).at(0)?.index : undefined;

  private ask(history: History, now: number | undefined, excluded: Uint32Array): Asked | undefined {
    const { asked } = this;
    if (asked?.history === history && asked.now === now && asked.excluded === excluded)
      return asked;
    this.asked = undefined;
    const movies = this.candidates.ask(history, now, excluded);
    if (!movies) return undefined;
    const logits = this.blend(movies, this.candidates.describe(movies, true));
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
    const placement = this.placing.among(rivals, { allowed, excluded: all.excluded });
    all.last = { allowed, placement };
    return placement;
  }

  private filtered(all: Blended, allowed: Uint8Array): Blended {
    const [movies, logits] = [all.movies.slice(), all.logits.slice()];
    let size = 0;
    for (let j = 0; j < movies.length; j++) {
      if (!allowed[movies[j]]) continue;
      logits[size] = logits[j];
      movies[size++] = movies[j];
    }
    if (size > ENOUGH_LEFT * movies.length)
      return { movies: movies.subarray(0, size), logits: logits.subarray(0, size) };
    // The usual candidates that pass are still the first to be picked, and are scored already.
    const picked = this.candidates.pick(allowed);
    const scored = resized(logits, picked.length);
    scored.set(this.logitsOf(picked.subarray(size)), size);
    return { movies: picked, logits: scored };
  }

  private logitsOf(movies: Uint32Array, edit?: (inputs: Float32Array) => void): Float32Array {
    const inputs = this.candidates.describe(movies, false);
    edit?.(inputs);
    return this.blend(movies, inputs);
  }

  private blend(movies: Uint32Array, inputs: Float32Array): Float32Array {
    const logits = networkScores(this.trained.blend, inputs);
    const { catalogue } = this.context;
    if (this.trained.content)
      stayNear(this.candidates.weighed, (movie) => catalogue.genreNumbersOf(movie), movies, logits);
    return logits;
  }
}
