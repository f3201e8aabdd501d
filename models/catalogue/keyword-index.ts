import { findSorted, packedRow, range } from '../arrays.js';
import type { Scored } from '../best-scores.js';
import { packed, part, type StoredOf, u32 } from '../store/part.js';
import type { TrainedCatalogue } from './catalogue.js';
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
  private readonly sets: ReadonlySet<string>[];
  private readonly moviesOfList: number[][];

  constructor(
    private readonly catalogue: TrainedCatalogue,
    /** Without them, every list of genres is checked. */
    private readonly buckets?: KeywordBuckets,
  ) {
    this.sets = catalogue.genreLists.map(keywordSet);
    this.moviesOfList = catalogue.genreLists.map(() => []);
    catalogue.genreListOf.forEach((list, movie) => this.moviesOfList[list].push(movie));
  }

  /** Movies that have every one of the keywords, in groups. */
  withAll(keywords: readonly string[]): (readonly number[])[] {
    const wanted = [...keywordSet(keywords)];
    // "(no genres listed)" is no keyword, and asking for it alone must not match every movie.
    if (wanted.length === 0) return [];
    return this.moviesOfList.filter((_, list) => wanted.every((word) => this.sets[list].has(word)));
  }

  /** Movies whose keywords are at least so like these, in groups. */
  alike(keywords: readonly string[], minJaccard: number): (readonly number[])[] {
    return this.matchingLists(keywords, minJaccard).map(({ index }) => this.moviesOfList[index]);
  }

  /** Movies whose keywords are at least so like those of any of these movies, in groups. */
  near(movies: Uint32Array, minJaccard: number): (readonly number[])[] {
    const { genreListOf } = this.catalogue;
    const found = new Set<number>();
    // One look-up for each distinct list, and a list that has matched is not verified again.
    for (const own of new Set(
      movies.filter((movie) => movie < genreListOf.length).map((movie) => genreListOf[movie]),
    )) {
      for (const list of this.candidates(this.sets[own], minJaccard)) {
        if (!found.has(list) && jaccard(this.sets[list], this.sets[own]) >= minJaccard)
          found.add(list);
      }
    }
    return Array.from(found, (list) => this.moviesOfList[list]);
  }

  /** The first `count` movies that are `alike`, scored by their Jaccard index, and how many there are. */
  lookup(
    keywords: readonly string[],
    minJaccard: number,
    count: number,
  ): { total: number; movies: Scored[] } {
    const groupsByScore = new Map<number, number[][]>();
    let total = 0;
    for (const { index, score } of this.matchingLists(keywords, minJaccard)) {
      total += this.moviesOfList[index].length;
      const groups = groupsByScore.get(score) ?? [];
      groupsByScore.set(score, groups);
      groups.push(this.moviesOfList[index]);
    }
    const movies: Scored[] = [];
    for (const [score, groups] of [...groupsByScore].sort(([a], [b]) => b - a)) {
      const room = count - movies.length;
      if (room === 0) break;
      const tied = new Uint32Array(groups.flatMap((group) => group.slice(0, room))).sort();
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
    return buckets ? listsNear(query, buckets) : range(this.sets.length);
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
