import {
  LANES,
  NO_INDEX,
  pickCandidates,
  spread,
  type Workspace,
  workspaceFor,
} from '../../../kernels/index.js';
import { below, range, resized } from '../../arrays.js';
import { bestScores, fewBest, type Scored } from '../../best-scores.js';
import type { History } from '../../ratings/history.js';
import { LEADERS } from '../../trend/trend.js';
import { BlendInputs } from './blend-inputs.js';
import { EmbeddingQuery } from './embedding-query.js';
import { Facts, type RankingContext, TOTAL, type WriteFacts } from './facts.js';
import type { Sources } from './part.js';
import { type StandIn, type Weighed, weighHistory } from './weigh-history.js';

/** The blend orders this many movies. */
export const CANDIDATES = 200;
/** The trend offers this many of them: more at the start of a visit. */
const TRENDING = { returning: 60, inVisit: 12 };
/** The two embeddings each offer this many, from the most rated movies and the newest unrated ones. */
const FROM_EMBEDDING = 8;
const POOL = { mostRated: 128, unrated: 32 };
/** Far above any total, so that an offered movie is picked first. */
const OFFERED = 1024;
/** What an embedding's best score counts for, beyond the candidates. */
export const EMBEDDING_SHARE = 0.05;
/** Under a wide filter, so many of the most rated movies are enough to fill up the candidates. */
const ENOUGH_TO_FILL = 512;

/**
 * The first stage: what the sources make of a history. It holds one history at a time, so `ask`,
 * `pick` and `describe` must follow each other with no wait in between.
 */
export class Candidates {
  readonly facts: Facts;
  readonly inputs: BlendInputs;
  /** The history that it holds. */
  weighed!: Weighed;
  private readonly workspace: Workspace;
  private readonly plan: Uint32Array;
  private readonly pickWeights: Float32Array;
  private readonly queries: EmbeddingQuery[];
  private readonly pool: Uint32Array;
  /** The pool, and room for the leaders of the trend. */
  private readonly extra: Uint32Array;
  private readonly products: Float32Array;
  private writeFacts: WriteFacts = () => undefined;
  private seen: Uint32Array = new Uint32Array();
  /** The movies that have events, the most rated first. */
  private mostRated: Uint32Array | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly context: RankingContext,
    private readonly standInFor?: StandIn,
  ) {
    const { channels, tables, counts, content } = sources;
    const channelOf = (name?: string): number =>
      channels.findIndex((one) => one.name === name) >>> 0;
    this.facts = new Facts(sources, context);
    this.workspace = workspaceFor(counts.length, channels.length);
    this.plan = Uint32Array.from(
      channels.flatMap(({ table, depth, after }) => [
        tables.names.indexOf(table),
        depth,
        channelOf(after),
      ]),
    );
    this.pickWeights = Float32Array.from(channels.flatMap(({ pick }) => pick));
    this.queries = EmbeddingQuery.allOf(sources);
    const newest = counts.map((count, movie) =>
      count > 0 ? 0 : (context.catalogue.columns.year[movie] ?? 0),
    );
    const pooled = [
      ...bestScores(counts, POOL.mostRated, 0),
      ...(content ? bestScores(newest, POOL.unrated, 0) : []),
    ];
    this.pool = Uint32Array.from(pooled, ({ index }) => index);
    this.extra = resized(this.pool, this.pool.length + LEADERS);
    this.products = new Float32Array(this.pool.length * LANES);
    this.inputs = new BlendInputs(sources, this.workspace, this.queries, CANDIDATES);
  }

  /**
   * Takes up a history, and gives its candidates among all movies; or undefined if nothing in it
   * pulls. They fix the scale of the inputs, so that no filter changes a movie's score.
   */
  ask(history: History, now?: number, excluded = history.movies): Uint32Array | undefined {
    const { sources, workspace, plan, pickWeights, facts } = this;
    const weighed = (this.weighed = weighHistory(
      history,
      sources,
      this.context.totals.scale,
      this.standInFor,
    ));
    if (!weighed.pulls.some((pull) => pull > 0)) return undefined;
    const leaders = facts.trend?.leaders ?? [];
    const extra = this.extra.subarray(0, this.pool.length + leaders.length);
    extra.set(leaders, this.pool.length);
    this.seen = below(excluded, sources.counts.length);
    const { history: movies, lanes } = weighed;
    spread({
      history: movies,
      lanes,
      workspace,
      tables: sources.tables,
      plan,
      pickWeights,
      seen: this.seen,
      extra,
    });
    this.writeFacts = facts.writerFor(history, weighed, now);

    this.offer(leaders, facts.isReturning(history, now) ? TRENDING.returning : TRENDING.inVisit);
    for (const query of this.queries) {
      query.take(weighed);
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

  /** The candidates among the movies that pass a filter. The rest of those fill any room. */
  pick(allowed: Uint8Array): Uint32Array {
    const picked = pickCandidates(
      this.workspace,
      CANDIDATES,
      allowed.subarray(0, this.sources.counts.length),
    );
    if (picked.length === CANDIDATES) return picked;
    const room = CANDIDATES - picked.length;
    const known = this.wellKnown(allowed);
    const others = known ? this.bestOf(known, room) : this.rest(picked, room, allowed);
    const all = resized(picked, picked.length + others.length);
    others.forEach(({ index }, at) => (all[picked.length + at] = index));
    return all;
  }

  /** The best `count` of all other movies, by the sources alone. It takes a pass over every movie. */
  rest(taken: Uint32Array, count: number, allowed?: Uint8Array): Scored[] {
    const { fame } = this.facts;
    const open = allowed?.slice() ?? new Uint8Array(fame.length).fill(1);
    for (const movies of [taken, this.seen]) for (const movie of movies) open[movie] = 0;
    const room = new Uint32Array(fame.length);
    let size = 0;
    for (let movie = 0; movie < fame.length; movie++) if (open[movie]) room[size++] = movie;
    return this.bestOf(room.subarray(0, size), count);
  }

  /** Its product with a movie's features is that movie's fit, where the best candidate has 1. */
  contentQuery(): Float64Array | undefined {
    const { content } = this.sources;
    if (!content) return undefined;
    const at = this.queries.length - 1;
    const share = this.inputs.shareOf(at);
    return new Float64Array(this.queries[at].lanes.subarray(0, content.stride)).map(
      (value) => share * value,
    );
  }

  /** A row of inputs for each candidate, which the next call overwrites. Describe those of `ask` first. */
  describe(candidates: Uint32Array, setsScale: boolean): Float32Array {
    const { width, factsAt } = this.inputs;
    const features = this.inputs.write(candidates, setsScale);
    for (let j = 0; j < candidates.length; j++) {
      features[j * width + factsAt + TOTAL] = this.totalOf(candidates[j]);
    }
    this.writeFacts(candidates, features, width);
    return features;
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
    const { fame } = this.facts;
    const scores = new Float64Array(movies.length);
    for (let j = 0; j < movies.length; j++)
      scores[j] = this.totalOf(movies[j]) + 1e-4 * fame[movies[j]];
    this.queries.forEach((query, at) => {
      const share = EMBEDDING_SHARE * this.inputs.shareOf(at);
      const own = query.scoresOf(movies);
      for (let j = 0; j < movies.length; j++) scores[j] += share * own[j];
    });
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

  private totalOf(movie: number): number {
    const slot = this.workspace.slotOf[movie];
    const total = slot === NO_INDEX ? 0 : this.workspace.totals[slot];
    return total < OFFERED / 2 ? total : total - OFFERED;
  }
}
