import { lowerBound } from '../../common/lower-bound.js';
import { findSorted, packedRow, range } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import { packed, part, type StoredOf, u32 } from '../store/part.js';
import type { Catalogue } from './catalogue.js';
import { bucketKeys, jaccard, keywordSet, LEAST_BANDED_JACCARD } from './min-hash.js';

/** The genre lists in each MinHash bucket, by ascending key. */
export const keywordBucketsPart = part({
  name: 'keywordBuckets',
  version: 1,
  schema: packed.extend({ keys: u32 }),
  lengths: ({ keys }) => ({ offsets: keys.length + 1 }),
});

export type KeywordBuckets = StoredOf<typeof keywordBucketsPart>;

/** Finds movies by their keywords, which are their genres. */
export class KeywordIndex {
  private readonly sets: readonly ReadonlySet<string>[];
  /** The films and series, hidden ones too, by id. */
  private readonly moviesOfList: number[][];
  /** Where each movie stands that has changed since training. */
  private readonly listOfChanged = new Map<number, number>();

  constructor(
    private readonly catalogue: Catalogue,
    /** Without them, every list of genres is checked. */
    private readonly buckets?: KeywordBuckets,
  ) {
    const { genreSets, trained, episodes } = catalogue;
    this.sets = genreSets;
    this.moviesOfList = genreSets.map(() => []);
    trained.genreListOf.forEach(
      (list, movie) => episodes.has(movie) || this.moviesOfList[list].push(movie),
    );
  }

  /** Follows a movie that was added, changed or deleted. */
  update(movie: number): void {
    const { catalogue, moviesOfList } = this;
    while (moviesOfList.length < this.sets.length) moviesOfList.push([]);
    const placeIn = (movies: number[]): number =>
      lowerBound(movies.length, (at) => catalogue.ids.compare(movies[at], movie) < 0);
    const old =
      moviesOfList[this.listOfChanged.get(movie) ?? catalogue.trained.genreListOf[movie]] ?? [];
    if (old[placeIn(old)] === movie) old.splice(placeIn(old), 1);
    if (!catalogue.isListed(movie) || catalogue.episodes.has(movie)) return;
    const list = catalogue.genreListOf(movie);
    moviesOfList[list].splice(placeIn(moviesOfList[list]), 0, movie);
    this.listOfChanged.set(movie, list);
  }

  /** Movies that have every one of the keywords, in groups. */
  withAll(keywords: readonly string[]): (readonly number[])[] {
    const wanted = [...keywordSet(keywords)];
    // "(no genres listed)" is no keyword, and asking for it alone must not match every movie.
    if (wanted.length === 0) return [];
    return this.moviesOfList.filter(
      (movies, list) => movies.length > 0 && wanted.every((word) => this.sets[list].has(word)),
    );
  }

  /** Movies that have at least one of them, in groups. */
  withAny(keywords: readonly string[]): (readonly number[])[] {
    const wanted = [...keywordSet(keywords)];
    return this.moviesOfList.filter((_, list) => wanted.some((word) => this.sets[list].has(word)));
  }

  /** Movies whose keywords are at least so like these, in groups. */
  alike(keywords: readonly string[], minJaccard: number): (readonly number[])[] {
    return this.matchingLists(keywords, minJaccard).map(({ index }) => this.moviesOfList[index]);
  }

  /** Movies whose keywords are at least so like those of any of these movies, in groups. */
  near(movies: Uint32Array, minJaccard: number): (readonly number[])[] {
    const found = new Set<number>();
    // One look-up for each distinct list, and a list that has matched is not verified again.
    for (const own of new Set(Array.from(movies, (movie) => this.catalogue.genreListOf(movie)))) {
      if (own < 0) continue;
      for (const list of this.candidates(this.sets[own], minJaccard)) {
        if (!found.has(list) && jaccard(this.sets[list], this.sets[own]) >= minJaccard)
          found.add(list);
      }
    }
    return Array.from(found, (list) => this.moviesOfList[list]);
  }

  /** The first `count` allowed movies that are `alike`, scored by their Jaccard index, and how many there are. */
  lookup(
    keywords: readonly string[],
    minJaccard: number,
    count: number,
    allowed: Uint8Array | undefined,
  ): { total: number; movies: Scored[] } {
    const groupsByScore = new Map<number, number[][]>();
    let total = 0;
    for (const { index, score } of this.matchingLists(keywords, minJaccard)) {
      const all = this.moviesOfList[index];
      const passing = allowed ? all.filter((movie) => allowed[movie]) : all;
      total += passing.length;
      const groups = groupsByScore.get(score) ?? [];
      groupsByScore.set(score, groups);
      groups.push(passing);
    }
    const { ids } = this.catalogue;
    const movies: Scored[] = [];
    for (const [score, groups] of [...groupsByScore].sort(([a], [b]) => b - a)) {
      const room = count - movies.length;
      if (room === 0) break;
      const tied = new Uint32Array(groups.flatMap((group) => group.slice(0, room))).sort();
      if ((tied.at(-1) ?? 0) >= ids.sortedCount) tied.sort(ids.compare);
      for (const index of tied.subarray(0, room)) movies.push({ index, score });
    }
    return { total, movies };
  }

  private matchingLists(keywords: readonly string[], minJaccard: number): Scored[] {
    const query = keywordSet(keywords);
    return Array.from(this.candidates(query, minJaccard), (index) => ({
      index,
      score: jaccard(this.sets[index], query),
    })).filter(({ score }) => score >= minJaccard);
  }

  private candidates(query: ReadonlySet<string>, minJaccard: number): Iterable<number> {
    const buckets = minJaccard >= LEAST_BANDED_JACCARD && this.buckets;
    if (!buckets) return range(this.sets.length);
    const lists = listsNear(query, buckets);
    // Those that came after training are in no bucket.
    for (let list = this.catalogue.trained.genreLists.length; list < this.sets.length; list++)
      lists.add(list);
    return lists;
  }
}

function listsNear(query: ReadonlySet<string>, buckets: KeywordBuckets): Set<number> {
  const lists = new Set<number>();
  for (const key of bucketKeys(query)) {
    const bucket = findSorted(buckets.keys, key);
    if (bucket >= 0) for (const list of packedRow(buckets, bucket)) lists.add(list);
  }
  return lists;
}
