import { dotRows } from '../../../../kernels/index.js';
import { denseRow, range, withRoom } from '../../../arrays.js';
import type { Scored } from '../../../best-scores.js';
import { nameWords } from '../../../catalogue/title-names.js';
import type { LoadContext } from '../../algorithm.js';
import { predictFactors } from '../described/factor-ridge.js';
import type { Sources } from '../part.js';
import { writeContentVector } from '../sources/content-vectors.js';
import type { Titled } from '../sources/titles.js';
import { type Order, type RoughQuery, RoughVectors } from './rough-vectors.js';

/** An added movie is a newcomer until a training finds this many events for it. */
const ENOUGH_EVENTS = 20;
/** A usual factor is kept in 8 bits at this size, which leaves room for the largest. */
const BYTE_SIZE = 0.15;

/** The movies that came through the log, and of which the sources know little or nothing. */
export class Newcomers {
  private readonly slotOf = new Map<number, number>();
  /** Most movies lie below every newcomer, and so need no look-up. */
  private lowest = Infinity;
  /** By slot. Each is worked out when it is first asked for. */
  private readonly titles: (Titled | undefined)[] = [];
  /** Their content vectors, or with descriptions the factors that follow from those. */
  private vectors = new Float32Array();
  readonly stride: number;
  /** Brings the values into the range of 8 bits. */
  private readonly scale: number;
  private readonly rough: RoughVectors;
  private inOrder: Order | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly context: LoadContext,
  ) {
    const { vectors, stride = 0 } = sources.content ?? {};
    const { factorRidge } = sources;
    [this.stride, this.scale] = factorRidge
      ? [factorRidge.stride, BYTE_SIZE / factorRidge.usualSize]
      : [stride, 1];
    this.rough = new RoughVectors(this.stride);
    // Training has stored the content vectors of those that it knew.
    for (const movie of context.catalogue.added)
      this.update(movie, vectors && denseRow(vectors, stride, movie));
  }

  get isEmpty(): boolean {
    return this.slotOf.size === 0;
  }

  /** In the order of their ids, so that ties do not depend on when each came. */
  get movies(): Uint32Array {
    return this.ordered().movies;
  }

  has(movie: number): boolean {
    return movie >= this.lowest && this.slotOf.has(movie);
  }

  update(movie: number, known?: Float32Array): void {
    const { catalogue, content: space } = this.context;
    const { content, counts, factorRidge } = this.sources;
    if (
      !catalogue.added.has(movie) ||
      catalogue.episodes.has(movie) ||
      counts[movie] >= ENOUGH_EVENTS
    ) {
      if (this.slotOf.delete(movie)) this.inOrder = undefined;
      return;
    }
    if (!this.has(movie)) this.inOrder = undefined;
    const slot = this.slotOf.get(movie) ?? this.titles.length;
    this.slotOf.set(movie, slot);
    this.lowest = Math.min(this.lowest, movie);
    this.titles[slot] = undefined;
    const { stride, scale } = this;
    this.vectors = withRoom(this.vectors, (slot + 1) * stride);
    const vector = denseRow(this.vectors, stride, slot);
    const own = known?.length ? known : this.describe(movie, content);
    vector.set(factorRidge && space ? predictFactors(factorRidge, space, movie, own) : own);
    this.rough.put(
      slot,
      vector.map((value) => scale * value),
    );
  }

  countChanged(movie: number): void {
    const slot = movie >= this.lowest ? this.slotOf.get(movie) : undefined;
    if (slot !== undefined) this.rough.countChanged(slot);
  }

  /** Works for any movie, not only a newcomer. */
  titledOf(movie: number): Titled {
    const { catalogue } = this.context;
    const { title, year } = catalogue.describe(movie);
    return { words: nameWords(title ?? ''), genres: catalogue.genresOf(movie), year };
  }

  /** As `titledOf`, kept until the newcomer changes. */
  keptTitleOf(movie: number): Titled {
    return (this.titles[this.slotOf.get(movie) ?? -1] ??= this.titledOf(movie));
  }

  /** The vector of a newcomer, or the content vector of a trained movie. It is empty where the ranker has no content. */
  vectorOf(movie: number): Float32Array {
    const { vectors = this.vectors, stride = 0 } = this.sources.content ?? {};
    const slot = this.slotOf.get(movie);
    return slot === undefined
      ? denseRow(vectors, stride, movie)
      : denseRow(this.vectors, this.stride, slot);
  }

  /** The product of each of `movies` with a query. */
  fits(query: Float64Array | undefined): Float64Array {
    const { slots } = this.ordered();
    if (!query || slots.length === 0) return new Float64Array(slots.length);
    return dotRows(this.vectors.subarray(0, this.titles.length * query.length), query, slots);
  }

  /** The best by an approximation of `fits`, with a bonus for their events. */
  best(query: RoughQuery, count: number): Scored[] {
    const { scale } = this;
    const scaled =
      scale === 1 ? query : { ...query, vector: query.vector.map((value) => value / scale) };
    return this.rough.best(this.ordered(), scaled, count);
  }

  private describe(movie: number, content: Sources['content']): Float32Array {
    if (!content) return new Float32Array();
    const [{ recipe }, out] = [content, new Float32Array(content.stride)];
    const { catalogue, tagVectors } = this.context;
    const direction = recipe.basis.length > 0 && tagVectors.movieDirection(movie);
    const tags = direction
      ? dotRows(recipe.basis, direction, range(recipe.basis.length / direction.length))
      : [];
    writeContentVector(recipe, catalogue.genresOf(movie), catalogue.yearOf(movie), tags, out);
    return out;
  }

  private ordered(): Order {
    if (this.inOrder) return this.inOrder;
    const movies = Uint32Array.from(
      [...this.slotOf.keys()].sort(this.context.catalogue.ids.compare),
    );
    return (this.inOrder = { movies, slots: movies.map((movie) => this.slotOf.get(movie) ?? 0) });
  }
}
