import SearchableMap from 'minisearch/SearchableMap';
import { wordsOf } from '../catalogue/title-names.js';
import { inDigits, isFiller, keysOf, searchableWords } from './spellings.js';

/** How well a query fits a name, from the loosest. */
export const FIT = {
  /** Each word of the query is near a word of the name. */
  misspeltWords: 1,
  /** The query starts the name, or each of its words starts a word of the name. */
  start: 2,
  /** The whole name, with a typo. */
  misspelt: 2.5,
  /** Each word of the query is a word of the name. */
  words: 3,
  exact: 4,
} as const;

/** A text may have one typo from this length on, and then two. */
const LENGTH_FOR_TYPOS = { one: 3, two: 8 };
const LONGEST_KEY = 150;
const MOST_WORDS = 24;
/** A shorter start fits too many names, and the words find those anyway. */
const SHORTEST_START = 4;

type Owners = SearchableMap<number[]>;
/** By owner. */
export type Fits = Map<number, number>;

export interface Named {
  /** Each name that it is known by. */
  readonly names: readonly string[];
  /** Pieces that may stand for it, such as a title before its colon. */
  readonly pieces?: readonly string[];
  /** All that its words are taken from. */
  readonly text: string;
}

/** Finds titles or people as their names are typed. MiniSearch's radix tree finds the starts and the typos. */
export class NameIndex {
  private readonly names: Owners = new SearchableMap();
  private readonly pieces: Owners = new SearchableMap();
  private readonly words: Owners = new SearchableMap();

  /** A query of more words than `mostMisspelt` is not tried with typos, which is most of the work. */
  constructor(private readonly mostMisspelt: number) {}

  add(owner: number, named: Named): void {
    for (const [tree, key] of this.entriesOf(named)) {
      const owners = tree.get(key);
      if (owners) owners.push(owner);
      else tree.set(key, [owner]);
    }
  }

  remove(owner: number, named: Named): void {
    for (const [tree, key] of this.entriesOf(named)) {
      const others = tree.get(key)?.filter((one) => one !== owner) ?? [];
      if (others.length > 0) tree.set(key, others);
      else tree.delete(key);
    }
  }

  /** The owners of exactly this name. */
  exactly(name: string): number[] {
    return keysOf(name).flatMap((key) => this.names.get(key) ?? []);
  }

  find(query: string): Fits {
    const fits: Fits = new Map();
    const note = (found: Iterable<number[] | undefined>, fit: number): void => {
      for (const owners of found)
        for (const owner of owners ?? []) fits.set(owner, Math.max(fits.get(owner) ?? 0, fit));
    };
    const words = wordsOf(query);
    if (words.length === 0 || words.length > MOST_WORDS) return fits;
    const keys = keysOf(query).filter(({ length }) => length <= LONGEST_KEY);
    note([this.exactly(query)], FIT.exact);
    const hasExact = fits.size > 0;
    note(
      keys.map((key) => this.pieces.get(key)),
      FIT.words,
    );
    for (const key of keys.filter(({ length }) => length >= SHORTEST_START))
      note(this.names.atPrefix(key).values(), FIT.start);
    for (const [owner, fit] of this.byWords(words, false)) note([[owner]], fit);
    if (hasExact || words.length > this.mostMisspelt) return fits;

    // An article with a typo is not known for one.
    const inner = [words.slice(1), words.slice(0, -1)].filter(
      (_, end) => words.length > 1 && isNearArticle(words.at(-end) ?? ''),
    );
    for (const key of [...keys, ...inner.flatMap((some) => keysOf(some.join(' ')))]) {
      note([this.names.get(key), ...nearTo(key, this.names, fits.size === 0)], FIT.misspelt);
      note(nearTo(key, this.pieces, false), FIT.start);
    }
    if (fits.size === 0) note([[...this.byWords(words, true).keys()]], FIT.misspeltWords);
    return fits;
  }

  private byWords(words: readonly string[], withTypos: boolean): Fits {
    const needed = words.every(isFiller) ? words : words.filter((word) => !isFiller(word));
    let fits: Fits | undefined;
    // The longest word leaves the fewest.
    for (const word of [...new Set(needed)].sort((a, b) => b.length - a.length)) {
      const [earlier, own] = [fits, (fits = new Map())] as [Fits | undefined, Fits];
      const note = (found: Iterable<number[] | undefined>, fit: number): void => {
        for (const owners of found)
          for (const owner of owners ?? [])
            if (!earlier || earlier.has(owner))
              own.set(owner, Math.min(earlier?.get(owner) ?? fit, fit));
      };
      if (withTypos) note(nearTo(word, this.words, true), FIT.misspeltWords);
      note(this.words.atPrefix(word).values(), FIT.start);
      note([this.words.get(word), this.words.get(inDigits(word))], FIT.words);
      if (own.size === 0) break;
    }
    return fits ?? new Map<number, number>();
  }

  private *entriesOf({ names, pieces = [], text }: Named): Generator<[Owners, string]> {
    for (const key of new Set(names.flatMap(keysOf))) yield [this.names, key];
    for (const key of new Set(pieces.flatMap(keysOf))) yield [this.pieces, key];
    for (const word of searchableWords(text)) yield [this.words, word];
  }
}

/** The entries one typo away, or failing that two. Two swapped letters are one typo, which edit distance counts as two. */
function nearTo(key: string, tree: Owners, allowsTwo: boolean): (number[] | undefined)[] {
  if (key.length < LENGTH_FOR_TYPOS.one || /^\d+$/.test(key)) return [];
  const within = (edits: number): number[][] =>
    Array.from(tree.fuzzyGet(key, edits).values(), ([owners]) => owners);
  const swapped = Array.from({ length: key.length - 1 }, (_, at) =>
    tree.get(key.slice(0, at) + key[at + 1] + key[at] + key.slice(at + 2)),
  );
  const near = [...within(1), ...swapped.filter(Boolean)];
  return near.length === 0 && allowsTwo && key.length >= LENGTH_FOR_TYPOS.two ? within(2) : near;
}

function isNearArticle(word: string): boolean {
  return (
    word.length <= 4 &&
    word.length > 1 &&
    [...'the'].filter((letter) => word.includes(letter)).length >= 2
  );
}
