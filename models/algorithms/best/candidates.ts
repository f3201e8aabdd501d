import {
  WEIGHTINGS,
  NO_INDEX,
  pickCandidates,
  pooled,
  spread,
  type Workspace,
  workspaceFor,
} from '../../../kernels/index.js';
import { below, range, resized } from '../../arrays.js';
import { bestScores, fewBest, type Scored } from '../../best-scores.js';
import type { ContentSpace } from '../../content/content-space.js';
import { type History, latestTime } from '../../ratings/history.js';
import { VISIT_GAP } from '../../ratings/order.js';
import { DAY, LEADERS } from '../../trend/trend.js';
import { BlendInputs } from './blend-inputs.js';
import { HistoryLikeness } from './described/history-likeness.js';
import { EmbeddingQuery, embeddingsOf } from './embedding-query.js';
import type { ListContext, ModelContext } from './feature.js';
import type { Sources, StoredFeature } from './part.js';
import { type StandIn, weighHistory } from './weigh-history.js';

/** The blend orders this many movies. */
export const CANDIDATES = 200;
/** The trend offers this many of them: more at the start of a visit. */
const TRENDING = { atStart: 60, inVisit: 12 };
/** The two embeddings each offer this many, from the most rated movies and the newest unrated ones. */
const FROM_EMBEDDING = 8;
const POOL = { mostRated: 128, unrated: 32 };
/** Far above any total, so that an offered movie is picked first. */
const OFFERED = 1024;
/** The weight of an embedding's score in ordering the movies that are not candidates. */
export const EMBEDDING_SHARE = 0.05;
/** Under a wide filter, missing candidates are taken from this many of the most rated movies. */
const ENOUGH_TO_FILL = 512;

/**
 * The first stage: it asks the sources for candidates. It holds one history at a time, so
 * `pick` and `inputs` must be used after `ask` with no wait in between.
 */
export class Candidates {
  readonly model: ModelContext;
  readonly inputs: BlendInputs;
  /** The history that it holds. */
  list!: ListContext;
  private readonly workspace: Workspace;
  private readonly plan: Uint32Array;
  private readonly pickWeights: Float32Array;
  private readonly queries: EmbeddingQuery[];
  private readonly pool: Uint32Array;
  /** The pool, and room for the leaders of the trend. */
  private readonly extra: Uint32Array;
  private readonly products: Float32Array;
  private seen: Uint32Array = new Uint32Array();
  /** The movies that have events, the most rated first. */
  private mostRated: Uint32Array | undefined;

  constructor(
    private readonly sources: Sources,
    features: readonly StoredFeature[],
    {
      catalogue,
      totals,
      trend,
      content: space,
    }: Pick<ModelContext, 'catalogue' | 'totals' | 'trend'> & { content?: ContentSpace },
    private readonly standInFor?: StandIn,
  ) {
    const { channels, tables, counts, content } = sources;
    const channelOf = (name?: string): number =>
      channels.findIndex((one) => one.name === name) >>> 0;
    this.model = {
      sources,
      catalogue,
      totals,
      trend: sources.usesTrend && sources.decayRates ? trend : undefined,
      likeness: sources.isDescribed && space ? new HistoryLikeness(space) : undefined,
      logPopularity: new Float32Array(counts.map(Math.log1p)),
    };
    this.workspace = workspaceFor(counts.length, channels.length);
    this.plan = Uint32Array.from(
      channels.flatMap(({ table, depth, hopFrom }) => [
        tables.names.indexOf(table),
        depth,
        channelOf(hopFrom),
      ]),
    );
    this.pickWeights = Float32Array.from(channels.flatMap(({ pickWeights }) => pickWeights));
    this.queries = embeddingsOf(sources).map((embedding) => new EmbeddingQuery(embedding));
    const newest = counts.map((count, movie) =>
      count > 0 ? 0 : (catalogue.trained.columns.year[movie] ?? 0),
    );
    const pooled = [
      ...bestScores(counts, POOL.mostRated, 0),
      ...(content ? bestScores(newest, POOL.unrated, 0) : []),
    ];
    this.pool = Uint32Array.from(pooled, ({ index }) => index);
    this.extra = resized(this.pool, this.pool.length + LEADERS);
    this.products = new Float32Array(this.pool.length * WEIGHTINGS);
    this.inputs = new BlendInputs(this.model, features, this.workspace, this.queries, CANDIDATES);
  }

  /**
   * Loads a history, and gives its candidates among all movies; or undefined if it has only
   * dislikes. These candidates fix the scale of the inputs, so that no filter changes a movie's score.
   */
  ask(history: History, now?: number, excluded = history.movies): Uint32Array | undefined {
    const { sources, workspace, plan, pickWeights } = this;
    const { trend, totals } = this.model;
    const events = weighHistory(history, sources, totals.scale, this.standInFor);
    if (!events.pulls.some((pull) => pull > 0)) return undefined;
    const latest = latestTime(history);
    const idle = Math.max((now ?? latest) - latest, 0);
    const startsVisit = trend !== undefined && idle > VISIT_GAP;
    // A model that is served long after its data ends still takes the end of the data for today.
    const day = Math.min(Math.floor((latest + idle) / DAY), trend?.today ?? 0);
    const [trendCounts, sourceTotal] = [trend?.counts, this.totalOf];
    this.list = { history, events, day, idle, startsVisit, trendCounts, sourceTotal };

    const leaders = trend?.leaders ?? [];
    const extra = this.extra.subarray(0, this.pool.length + leaders.length);
    for (let at = 0; at < leaders.length; at++) extra[this.pool.length + at] = leaders[at];
    const seen = (this.seen = below(excluded, sources.counts.length));
    const [{ movies, weights }, { tables }] = [events, sources];
    spread({ movies, weights, workspace, tables, plan, pickWeights, seen, extra });
    this.offer(leaders, startsVisit ? TRENDING.atStart : TRENDING.inVisit);
    for (const query of this.queries) {
      query.take(events);
      const scores = query.scoresOf(this.pool, this.products);
      for (let place = 0; place < scores.length; place++) {
        if (workspace.slotOf[this.pool[place]] < workspace.extent[0]) scores[place] = -Infinity;
      }
      this.offer(
        fewBest(scores, FROM_EMBEDDING).map((place) => this.pool[place]),
        FROM_EMBEDDING,
      );
    }
    return pickCandidates(workspace, CANDIDATES);
  }

  /** The candidates among the movies that pass a filter. If the sources have too few, other movies that pass fill up. */
  pick(allowed: Uint8Array, wanted: number): Uint32Array {
    const picked = pickCandidates(
      this.workspace,
      wanted,
      allowed.subarray(0, this.sources.counts.length),
    );
    if (picked.length === wanted) return picked;
    const room = wanted - picked.length;
    const known = this.wellKnown(allowed);
    const others = known ? this.bestOf(known, room) : this.rest(picked, room, allowed);
    const all = resized(picked, picked.length + others.length);
    others.forEach(({ index }, at) => (all[picked.length + at] = index));
    return all;
  }

  /** The best `count` of all other movies, by the sources alone. It takes a pass over every movie. */
  rest(taken: Uint32Array, count: number, allowed?: Uint8Array): Scored[] {
    const movieCount = this.sources.counts.length;
    const open = allowed?.slice() ?? new Uint8Array(movieCount).fill(1);
    for (const movies of [taken, this.seen]) for (const movie of movies) open[movie] = 0;
    const room = new Uint32Array(movieCount);
    let size = 0;
    for (let movie = 0; movie < movieCount; movie++) if (open[movie]) room[size++] = movie;
    return this.bestOf(room.subarray(0, size), count);
  }

  /** Its product with a newcomer's vector is that movie's fit, where the best candidate has 1. */
  newcomerQuery(): Float64Array | undefined {
    const { factorRidge, lowRank, content } = this.sources;
    const query = this.queries.find(
      ({ embedding }) => embedding === (factorRidge ? lowRank : content),
    );
    if (!query) return undefined;
    const share = this.inputs.shareOf(query);
    const vector = pooled(Float64Array, query.embedding.stride);
    for (let k = 0; k < vector.length; k++) vector[k] = share * query.vectors[k];
    return vector;
  }

  /** The most rated movies that pass and that no source led to; undefined if the filter leaves too few. */
  private wellKnown(allowed: Uint8Array): Uint32Array | undefined {
    const { counts } = this.sources;
    const order = (this.mostRated ??= range(counts.length)
      .filter((movie) => counts[movie] > 0)
      .sort((a, b) => counts[b] - counts[a] || a - b));
    const { slotOf } = this.workspace;
    const found = new Uint32Array(ENOUGH_TO_FILL);
    for (let at = 0, size = 0; at < order.length; at++) {
      if (!allowed[order[at]] || slotOf[order[at]] !== NO_INDEX) continue;
      found[size++] = order[at];
      if (size === ENOUGH_TO_FILL) return found;
    }
    return undefined;
  }

  private bestOf(movies: Uint32Array, count: number): Scored[] {
    const { logPopularity } = this.model;
    const scores = new Float64Array(movies.length);
    for (let j = 0; j < movies.length; j++)
      scores[j] = this.totalOf(movies[j]) + 1e-4 * logPopularity[movies[j]];
    for (const query of this.queries) {
      const share = EMBEDDING_SHARE * this.inputs.shareOf(query);
      const own = query.scoresOf(movies);
      for (let j = 0; j < movies.length; j++) scores[j] += share * own[j];
    }
    return bestScores(scores, count).map(({ index, score }) => ({ index: movies[index], score }));
  }

  /** Makes the first `count` unseen of these movies sure to be picked. */
  private offer(movies: readonly number[], count: number): void {
    const { slotOf, totals, extent } = this.workspace;
    for (let at = 0, left = count; at < movies.length && left > 0; at++) {
      const slot = slotOf[movies[at]];
      if (slot < extent[0]) continue;
      if (totals[slot] < OFFERED / 2) totals[slot] += OFFERED;
      left--;
    }
  }

  private readonly totalOf = (movie: number): number => {
    const slot = this.workspace.slotOf[movie];
    const total = slot === NO_INDEX ? 0 : this.workspace.totals[slot];
    return total < OFFERED / 2 ? total : total - OFFERED;
  };
}
