import { mapInTurns, type Pause } from '../../common/map-in-turns.js';
import { wordsOf } from '../catalogue/title-names.js';
import type { ContentSpace } from '../content/content-space.js';
import { ASPECTS, termOf } from '../content/movie-terms.js';
import { type Fits, NameIndex } from './name-index.js';

const ROLES = ['cast', 'directors'] as const;
const MOST_WORDS = 4;
const PEOPLE = ROLES.map((role) => ASPECTS.indexOf(role));

/** The actors and directors, whose films the content space lists. It is built by the first search. */
export class PeopleIndex {
  private readonly names = new NameIndex(MOST_WORDS);
  /** Terms are only ever added, so those below this are indexed. */
  private done = 0;

  constructor(private readonly space: ContentSpace) {}

  /** Call it before a query. */
  async catchUp(pause?: Pause): Promise<void> {
    const add = (term: number): void => {
      if (!PEOPLE.includes(this.space.aspects[term])) return;
      const name = this.space.index.termAt(term).slice(1);
      this.names.add(term, { names: [name], pieces: name.split(' ').slice(-1), text: name });
    };
    await mapInTurns(this.newTerms(), add, pause);
  }

  /**
   * By movie: how well the query fits the name of someone in it, and from 0 to 1 how likely it is the
   * film that is wanted. Of several people with one surname, that is a well-known film of the best known.
   */
  find(query: string, viewers: Float64Array): { fits: Fits; fame: Map<number, number> } {
    const [fits, fame] = [new Map<number, number>(), new Map<number, number>()];
    const audienceOf = (movie: number): number => Math.log(2 + (viewers[movie] || 0));
    let most = 0;
    for (const [term, fit] of this.names.find(query)) {
      const movies = [...this.space.index.postingsOf(term).keys()];
      const career = Math.sqrt(movies.reduce((sum, movie) => sum + audienceOf(movie), 0));
      for (const movie of movies) {
        const own = career * audienceOf(movie);
        most = Math.max(most, own);
        fits.set(movie, Math.max(fit, fits.get(movie) ?? 0));
        fame.set(movie, Math.max(own, fame.get(movie) ?? 0));
      }
    }
    for (const [movie, own] of fame) fame.set(movie, own / most);
    return { fits, fame };
  }

  /** The movies of the people whose whole names stand among other words. */
  mentionedIn(query: string): number[] {
    const [words, { index }] = [wordsOf(query), this.space];
    const runs = [2, 3].flatMap((length) =>
      words.slice(length - 1).map((_, at) => words.slice(at, at + length).join(' ')),
    );
    const terms = new Set(
      ROLES.flatMap((role) => runs.flatMap((run) => index.numberOf(termOf(role, run)) ?? [])),
    );
    return [...terms].flatMap((term) => [...index.postingsOf(term).keys()]);
  }

  private *newTerms(): Generator<number> {
    while (this.done < this.space.index.size) yield this.done++;
  }
}
