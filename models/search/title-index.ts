import { mapInTurns, type Pause } from '../../common/map-in-turns.js';
import { range } from '../arrays.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { namesIn, withoutYear } from '../catalogue/title-names.js';
import { type Fits, type Named, NameIndex } from './name-index.js';

const YEAR_AT_END = /^(.*\S)\s+\(?((?:18|19|20)\d\d)\)?$/;

/** A longer title with a typo is still found by its other words. */
const MOST_WORDS = 8;

interface Titled {
  readonly title: string;
  readonly year: number | null;
}

function namedOf({ title, year }: Titled): Named {
  const names = namesIn(title);
  const pieces = names.map((name) => name.split(/: | - /)).filter(({ length }) => length > 1);
  // Someone may paste the whole title, with what stands in its brackets.
  if (names.length > 1) names.push(withoutYear(title).replace(/[()]/g, ' '));
  return { names, pieces: pieces.flat(), text: `${title} ${year ?? ''}` };
}

/** The catalogue's titles. It is built by the first search, since it would slow every start. */
export class TitleIndex {
  private readonly names = new NameIndex(MOST_WORDS);
  private readonly indexed: (Titled | undefined)[] = [];
  private unindexed: Set<number> | undefined;

  constructor(private readonly catalogue: Catalogue) {}

  get isInUse(): boolean {
    return this.unindexed !== undefined;
  }

  update(movie: number): void {
    this.unindexed?.add(movie);
  }

  /** Call it before a query. */
  async catchUp(pause?: Pause): Promise<void> {
    const { catalogue, names, indexed } = this;
    const unindexed = (this.unindexed ??= new Set(range(catalogue.ids.size)));
    const put = (movie: number): void => {
      unindexed.delete(movie);
      const [before, title, year] = [
        indexed[movie],
        catalogue.episodes.has(movie) ? null : catalogue.detail(movie, 'title'),
        catalogue.yearOf(movie),
      ];
      if (before?.title === title && before.year === year) return;
      if (before) names.remove(movie, namedOf(before));
      indexed[movie] = title === null ? undefined : { title, year };
      if (title !== null) names.add(movie, namedOf({ title, year }));
    };
    await mapInTurns(unindexed, put, pause);
  }

  /** The movies of exactly this name, however it is spelt. */
  exactly(name: string): number[] {
    return this.names.exactly(name);
  }

  /** How well each title fits, by movie. A year at the end of the query may be the movie's. */
  find(query: string): Fits {
    const fits = this.names.find(query);
    const [, name, year] = YEAR_AT_END.exec(query.trim().replace(/\s+/g, ' ')) ?? [];
    for (const [movie, fit] of name ? this.names.find(name) : [])
      if (this.catalogue.yearOf(movie) === Number(year))
        fits.set(movie, Math.max(fit, fits.get(movie) ?? 0));
    return fits;
  }
}
