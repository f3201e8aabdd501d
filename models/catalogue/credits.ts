import { range } from '../arrays.js';
import {
  inverted,
  NO_TERMS,
  TermIndex,
  termRows,
  trainedTerms,
  type TrainedTerms,
} from '../content/term-index.js';
import { part } from '../store/part.js';
import type { Catalogue } from './catalogue.js';
import { wordsOf } from './title-names.js';

export const creditsPart = part({ name: 'credits', version: 1, schema: trainedTerms });

type Kind = 'person' | 'language';

const termOf = (kind: Kind, name: string): string => kind[0] + (wordsOf(name).join(' ') || name);

function termsOf(catalogue: Catalogue, movie: number): Map<string, number> {
  const people = [...catalogue.detail(movie, 'cast'), ...catalogue.detail(movie, 'directors')];
  const terms = [
    ...people.map((name) => termOf('person', name)),
    ...catalogue.detail(movie, 'languages').map((name) => termOf('language', name)),
  ];
  return new Map(terms.map((term) => [term, 1]));
}

export function buildCredits(catalogue: Catalogue): TrainedTerms {
  const { terms, rows } = termRows(catalogue.ids.size, (movie) => termsOf(catalogue, movie));
  return inverted(terms, rows);
}

/** The movies of each person and each language, whatever the case, accents and punctuation of the name. */
export class Credits {
  private readonly index: TermIndex;
  /** They are indexed by the next question. */
  private readonly unindexed: Set<number>;

  constructor(
    private readonly catalogue: Catalogue,
    trained: TrainedTerms | undefined,
  ) {
    this.index = new TermIndex(trained ?? NO_TERMS);
    this.unindexed = new Set(!trained && catalogue.trained.bulky ? range(catalogue.ids.size) : []);
  }

  update(movie: number): void {
    this.unindexed.add(movie);
  }

  moviesWith(kind: Kind, name: string): number[] {
    for (const movie of this.unindexed) this.index.put(movie, termsOf(this.catalogue, movie));
    this.unindexed.clear();
    const term = this.index.numberOf(termOf(kind, name));
    return term === undefined ? [] : [...this.index.postingsOf(term).keys()];
  }
}
