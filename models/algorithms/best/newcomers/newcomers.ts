import { lowerBound } from '../../../../common/lower-bound.js';
import { dotByteRows, dotRows, writeByteRow } from '../../../../kernels/index.js';
import { denseRow, range, withRoom } from '../../../arrays.js';
import { nameWords } from '../../../catalogue/title-names.js';
import type { LoadContext } from '../../algorithm.js';
import { predictFactors } from '../described/factor-ridge.js';
import type { Sources } from '../part.js';
import { writeContentVector } from '../sources/content-vectors.js';
import type { Titled } from '../sources/titles.js';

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
  private readonly stride: number;
  /** Brings the values into the range of `bytes`. */
  private readonly scale: number;
  /** The same in 8 bits, because every list takes a pass over them. */
  private bytes = new Uint8Array();
  private inOrder: { movies: Uint32Array; slots: Uint32Array } | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly context: LoadContext,
  ) {
    const { vectors, stride = 0 } = sources.content ?? {};
    const { factorRidge } = sources;
    [this.stride, this.scale] = factorRidge
      ? [factorRidge.stride, BYTE_SIZE / factorRidge.usualSize]
      : [stride, 1];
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

  /** Where a newcomer stands in `movies`. */
  placeOf(movie: number): number {
    const [{ movies }, { compare }] = [this, this.context.catalogue.ids];
    return lowerBound(movies.length, (at) => compare(movies[at], movie) < 0);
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
    this.bytes = withRoom(this.bytes, (slot + 1) * stride);
    const vector = denseRow(this.vectors, stride, slot);
    const own = known?.length ? known : this.describe(movie, content);
    vector.set(factorRidge && space ? predictFactors(factorRidge, space, movie, own) : own);
    writeByteRow(
      scale === 1 ? vector : vector.map((value) => scale * value),
      this.bytes.subarray(slot * stride),
    );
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

  /** An approximation of `fits`, which is enough for a shortlist. */
  writeRoughFits(query: Float64Array | undefined, out: Float32Array): void {
    const { slots } = this.ordered();
    if (!query || slots.length === 0) out.fill(0);
    else
      dotByteRows(
        this.bytes.subarray(0, this.titles.length * query.length),
        this.scale === 1 ? query : query.map((value) => value / this.scale),
        slots,
        out,
      );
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

  private ordered(): NonNullable<typeof this.inOrder> {
    if (this.inOrder) return this.inOrder;
    const movies = Uint32Array.from(
      [...this.slotOf.keys()].sort(this.context.catalogue.ids.compare),
    );
    return (this.inOrder = { movies, slots: movies.map((movie) => this.slotOf.get(movie) ?? 0) });
  }
}
