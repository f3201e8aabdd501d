// Okapi BM25 (Robertson and Zaragoza, 2009) over all the words of a movie.
import { z } from 'zod';
import { mapInTurns, type Pause } from '../../common/map-in-turns.js';
import { range } from '../arrays.js';
import type { TagVectors } from '../audience/tag-vectors.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import type { DetailName, MovieDetails } from '../catalogue/movie-fields.js';
import { tagNames } from '../content/movie-terms.js';
import { stemsOf } from '../content/stems.js';
import {
  inverted,
  NO_TERMS,
  sparseRow,
  TermIndex,
  termRows,
  trainedTerms,
} from '../content/term-index.js';
import { part, type StoredOf } from '../store/part.js';

const K1 = 1.2;
const B = 0.75;
const MOST_TAGS = 50;
/** For an index that was built from nothing. */
const USUAL_LENGTH = 30;

export const wordIndexPart = part({
  name: 'wordIndex',
  version: 1,
  schema: trainedTerms.extend({ meanLength: z.number() }),
});

export type TrainedWords = StoredOf<typeof wordIndexPart>;

function stemCounts(
  catalogue: Catalogue,
  tagVectors: TagVectors,
  movie: number,
): Map<string, number> {
  if (catalogue.episodes.has(movie)) return new Map();
  const of = <Name extends DetailName>(name: Name): MovieDetails[Name] =>
    catalogue.detail(movie, name);
  // The tag vector also knows the genome, or what users have tagged.
  const strongest = tagVectors.strongestTags(tagVectors.vectorOf(movie)).map(({ tag }) => tag);
  const keywords = new Set(
    [...of('genres'), ...tagNames(of('tags'), MOST_TAGS), ...strongest].map((tag) =>
      tag.toLowerCase(),
    ),
  );
  const counts = new Map<string, number>();
  const texts = [of('title'), of('description'), ...keywords, ...of('cast'), ...of('directors')];
  for (const stem of stemsOf(texts.join(' '))) counts.set(stem, (counts.get(stem) ?? 0) + 1);
  return counts;
}

function saturated(count: number, length: number, meanLength: number): number {
  return (count * (K1 + 1)) / (count + K1 * (1 - B + (B * length) / meanLength));
}

const sumOf = (counts: Iterable<number>): number =>
  [...counts].reduce((sum, count) => sum + count, 0);

export function buildWordIndex(catalogue: Catalogue, tagVectors: TagVectors): TrainedWords {
  const count = catalogue.ids.size;
  const { terms, rows } = termRows(count, (movie) => stemCounts(catalogue, tagVectors, movie));
  const meanLength = rows.weights.reduce((sum, own) => sum + own, 0) / count || USUAL_LENGTH;
  for (let movie = 0; movie < count; movie++) {
    const { weights } = sparseRow(rows, movie);
    const length = sumOf(weights);
    weights.forEach((own, at) => (weights[at] = saturated(own, length, meanLength)));
  }
  return { ...inverted(terms, rows), meanLength };
}

export class WordIndex {
  private readonly index: TermIndex;
  private readonly meanLength: number;
  /** They are indexed by the next search. In a model without the part, that is every movie. */
  private unindexed: Set<number> | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly tagVectors: TagVectors,
    trained: TrainedWords | undefined,
  ) {
    this.index = new TermIndex(trained ?? NO_TERMS);
    this.meanLength = trained?.meanLength ?? USUAL_LENGTH;
    this.unindexed = trained && new Set();
  }

  update(movie: number): void {
    this.unindexed?.add(movie);
  }

  /** Call it before a query. */
  async catchUp(pause?: Pause): Promise<void> {
    const unindexed = (this.unindexed ??= new Set(range(this.catalogue.ids.size)));
    const put = (movie: number): void => {
      unindexed.delete(movie);
      const counts = stemCounts(this.catalogue, this.tagVectors, movie);
      const length = sumOf(counts.values());
      for (const [stem, count] of counts)
        counts.set(stem, saturated(count, length, this.meanLength));
      this.index.put(movie, counts);
    };
    await mapInTurns(unindexed, put, pause);
  }

  /** By movie; 0 for one that has no word of the query. */
  scores(query: string): Float32Array {
    const { size } = this.catalogue.ids;
    const rarities = new Map<number, number>();
    for (const stem of stemsOf(query)) {
      const term = this.index.numberOf(stem);
      if (term === undefined) continue;
      const holders = Math.min(this.index.countOf(term), size);
      rarities.set(term, Math.log(1 + (size - holders + 0.5) / (holders + 0.5)));
    }
    return this.index.products(rarities, size);
  }

  /** How many movies have every word of the query. */
  countWithAll(query: string): number {
    const { size } = this.catalogue.ids;
    let holders: Float32Array | undefined;
    for (const stem of new Set(stemsOf(query))) {
      const term = this.index.numberOf(stem);
      if (term === undefined) return 0;
      const own = this.index.products(new Map([[term, 1]]), size);
      for (let movie = 0; holders && movie < size; movie++) if (!holders[movie]) own[movie] = 0;
      holders = own;
    }
    return holders?.reduce((count, weight) => count + Number(weight > 0), 0) ?? 0;
  }
}
