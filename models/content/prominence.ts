// Signs that a movie is a major one, which stand in for its popularity until it has any. Each is scaled to vary by about 1.
import { dot, withRoom } from '../arrays.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { ASPECTS } from './movie-terms.js';
import type { SparseVector, TermIndex } from './term-index.js';

const [TAGS, CAST] = (['tags', 'cast'] as const).map((aspect) => ASPECTS.indexOf(aspect));
/** In minutes. Outside these, a length says no more. */
const RUNTIME = { least: 60, usual: 100, most: 180 };
/** Of the three signs, where nothing has been learnt. */
const WEIGHTS = [0.6, 0.2, 0.2];

/** What it reads of a `ContentSpace`. */
interface Space {
  readonly catalogue: Catalogue;
  readonly index: TermIndex;
  readonly aspects: Uint8Array;
  termsOf(movie: number): SparseVector;
}

export class Prominence {
  /** By movie; NaN until it is asked for. */
  private sums = new Float32Array();

  constructor(private readonly space: Space) {}

  /** How many keywords people have written for it, how long it is, and how many other movies its cast is in. */
  signsOf(movie: number): number[] {
    const { aspects, index, catalogue } = this.space;
    const own = Number(movie < catalogue.ids.sortedCount);
    let [tags, roles] = [0, 0];
    for (const term of this.space.termsOf(movie).columns) {
      if (aspects[term] === TAGS) tags++;
      if (aspects[term] === CAST) roles += Math.max(index.trainedCount(term) - own, 0);
    }
    const minutes = Math.min(
      Math.max(catalogue.detail(movie, 'runtime') ?? RUNTIME.usual, RUNTIME.least),
      RUNTIME.most,
    );
    return [
      (Math.log1p(tags) - 2) / 0.75,
      Math.log(minutes / RUNTIME.usual) / 0.2,
      (Math.log1p(roles) - 3) / 1.2,
    ];
  }

  /** The signs as one number. */
  of(movie: number): number {
    const sums = (this.sums = withRoom(this.sums, movie + 1, NaN));
    if (Number.isNaN(sums[movie])) sums[movie] = dot(WEIGHTS, this.signsOf(movie));
    return sums[movie];
  }

  update(movie: number): void {
    if (movie < this.sums.length) this.sums[movie] = NaN;
  }
}
