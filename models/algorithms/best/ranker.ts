import { networkScores } from '../../../kernels/index.js';
import { fewBest, type Scored } from '../../best-scores.js';
import { keywordSet } from '../../catalogue/min-hash.js';
import { FactorCosines } from '../../factors/factor-cosines.js';
import { type History, trainedPart } from '../../ratings/history.js';
import type { LoadContext } from '../algorithm.js';
import type { ListRequest, Ranking, Reasons, Scorer } from '../scorer.js';
import { Candidates } from './candidates.js';
import { moreLike } from './more-like.js';
import type { TrainedRanker } from './part.js';
import { findReasons, type Rescore } from './reasons.js';
import { type GenresOf, stayNear } from './short-history.js';

/** Keeps a chance above 0 however sure the blend is, so that scores go on falling. */
const LEAST_LOG_CHANCE = -200;

/** A score is the blend's estimate of the chance that a movie is the next, among the candidates. */
export class Ranker implements Scorer {
  readonly similarByRatings: Scorer['similarByRatings'];
  private readonly candidates: Candidates;
  private readonly genresOf: GenresOf;

  constructor(
    private readonly trained: TrainedRanker,
    private readonly context: LoadContext,
  ) {
    this.candidates = new Candidates(trained, { ...context, totals: context.ratings.trained });
    const genreSets = context.catalogue.genreLists.map(keywordSet);
    this.genresOf = (movie) => genreSets[context.catalogue.genreListOf[movie]];
    const { lowRank } = trained;
    const cosines = lowRank && new FactorCosines(lowRank.vectors, lowRank.stride, context.threads);
    this.similarByRatings = cosines?.nearest.bind(cosines);
  }

  rank(history: History, { count, allowed, now }: ListRequest): Ranking {
    const { candidates } = this;
    const all = this.ask(history, now);
    if (!all) return undefined;
    const movies = allowed ? candidates.pick(allowed) : all.movies;
    const logits = allowed ? this.logitsOf(movies) : all.logits;
    const list = fewBest(logits, count).map((at) => ({
      index: movies[at],
      score: all.chanceOf(logits[at]),
    }));
    if (list.length >= count) return list;
    // The sources order what is left, so that the list is the same for any length or page.
    const least = list.at(-1)?.score ?? 1;
    const rest = candidates.rest(movies, count - list.length, allowed);
    return [
      ...list,
      ...Array.from(rest, (index, place) => ({ index, score: least / (place + 2) })),
    ];
  }

  reasonsFor(history: History, picks: readonly number[], now?: number): Promise<Reasons[]> {
    const rescore: Rescore = (changed, movies, edit) => {
      const all = this.ask(changed, now);
      return all
        ? Array.from(this.logitsOf(movies, edit), all.chanceOf)
        : Array.from(movies, () => 0);
    };
    return findReasons(this.trained, this.context, this.candidates, history, picks, rescore);
  }

  moreLike(movie: number, count: number): Scored[] {
    return moreLike(this.trained, this.context.catalogue, movie, count);
  }

  private ask(
    history: History,
    now?: number,
  ):
    { movies: Uint32Array; logits: Float32Array; chanceOf: (logit: number) => number } | undefined {
    const movies = this.candidates.ask(trainedPart(history, this.trained.counts.length), now);
    if (!movies) return undefined;
    const logits = this.blend(movies, this.candidates.describe(movies, true));
    let [top, sum] = [movies.length > 0 ? -Infinity : 0, 0];
    for (let j = 0; j < logits.length; j++) top = Math.max(top, logits[j]);
    for (let j = 0; j < logits.length; j++) sum += Math.exp(logits[j] - top);
    const normaliser = top + Math.log(Math.max(sum, 1));
    const chanceOf = (logit: number): number =>
      Math.exp(Math.min(Math.max(logit - normaliser, LEAST_LOG_CHANCE), 0));
    return { movies, logits, chanceOf };
  }

  private logitsOf(movies: Uint32Array, edit?: (inputs: Float32Array) => void): Float32Array {
    const inputs = this.candidates.describe(movies, false);
    edit?.(inputs);
    return this.blend(movies, inputs);
  }

  private blend(movies: Uint32Array, inputs: Float32Array): Float32Array {
    const logits = networkScores(this.trained.blend, inputs);
    if (this.trained.content) stayNear(this.candidates.weighed, this.genresOf, movies, logits);
    return logits;
  }
}
