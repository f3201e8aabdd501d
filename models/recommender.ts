import { Scorers } from './algorithms/scorers.js';
import { NO_TAG_VECTORS, TagVectors, tagVectorsPart } from './audience/tag-vectors.js';
import { Catalogue } from './catalogue/catalogue.js';
import type { MovieChange } from './catalogue/movie-fields.js';
import { cataloguePart, emptyCatalogue } from './catalogue/trained-catalogue.js';
import type { ContentSpace } from './content/content-space.js';
import { contentSpaceOf, LiveContent } from './content/live-content.js';
import { apply, type EntrySink } from './events/apply.js';
import { Cutoffs, cutoffsPart } from './events/cutoffs.js';
import type { LogEntry, UserDigest } from './events/entry.js';
import type { UserEvent } from './events/event-fields.js';
import type { MarkType } from './events/mark.js';
import { Marks, marksPart } from './events/marks.js';
import type { Seen } from './events/seen.js';
import { UserDigests } from './events/user-digests.js';
import type { Id } from './ids.js';
import { clampToScale } from './ratings/rating-scale.js';
import { type Rating, Ratings, ratingsPart, type Recorded, sizesOf } from './ratings/ratings.js';
import type { SavedParts } from './store/part.js';
import { Trend, trendPart } from './trend/trend.js';

export interface ChangedMovie {
  readonly movie: number;
  readonly hasNewVector: boolean;
}

/** The part of a model that finds movies for people. Serving and evaluation both go through it. */
export class Recommender implements EntrySink {
  readonly ratings: Ratings;
  readonly tagVectors: TagVectors;
  readonly catalogue: Catalogue;
  readonly trend: Trend | undefined;
  /** Only a model with descriptions or people has these two. */
  readonly content: ContentSpace | undefined;
  readonly liveContent: LiveContent | undefined;
  readonly marks: Marks;
  readonly cutoffs: Cutoffs;
  readonly scorers: Scorers;
  private readonly digests: UserDigests;

  constructor(
    readonly parts: SavedParts,
    readonly threads: number,
    /** Gives the time in epoch seconds, for a model that is served. A replay of the past has none. */
    clock?: () => number,
  ) {
    const frame = parts.open(ratingsPart);
    if (!frame) throw parts.damaged('it has no ratings');
    const sizes = sizesOf(frame);
    const ratings = (this.ratings = new Ratings(parts.open(ratingsPart, sizes) ?? frame));
    const tagVectors = new TagVectors(parts.open(tagVectorsPart, sizes) ?? NO_TAG_VECTORS, frame);
    const catalogue = new Catalogue(
      parts.open(cataloguePart, sizes) ?? emptyCatalogue(sizes.movies),
      ratings.movies,
    );
    const counted = parts.open(trendPart, sizes);
    const trend = counted && new Trend(counted, clock);
    this.tagVectors = tagVectors;
    this.catalogue = catalogue;
    this.marks = new Marks(parts.open(marksPart, sizes));
    this.cutoffs = new Cutoffs(parts.open(cutoffsPart));
    this.digests = new UserDigests([ratings.users, this.marks.users]);
    this.trend = trend;
    const content = (this.content = contentSpaceOf(parts, catalogue, sizes));
    this.liveContent =
      content && new LiveContent(content, parts, (movie) => this.tellScorers(movie));
    this.scorers = new Scorers(parts, { ratings, tagVectors, catalogue, content, trend, threads });
  }

  /** Lays entries of the log over the trained model, in memory. */
  apply(entries: readonly LogEntry[]): void {
    for (const entry of entries) apply(this, entry);
  }

  record({ userId, movieId, rating, timestamp }: Rating): void {
    this.apply([{ type: 'rate', userId, movieId, value: rating, timestamp }]);
  }

  see({ userId, movieId }: Pick<UserEvent, 'userId' | 'movieId'>, seen: Seen): void {
    // It may have been accepted by a model with a wider scale.
    const value = clampToScale(seen.value, this.ratings.scale);
    const recorded = this.ratings.see(userId, movieId, { ...seen, value });
    if (recorded) this.entryChanged(recorded);
  }

  mark(event: UserEvent, type: MarkType): void {
    this.marks.record(event.userId, event.movieId, type, event);
  }

  isDeleted(movieId: Id): boolean {
    return this.catalogue.isDeleted(movieId);
  }

  putMovie(change: MovieChange): void {
    const movie = this.ratings.internMovie(change.movieId);
    this.catalogue.put(movie, change);
    this.trend?.cover(movie);
    this.liveContent?.update(movie);
    const genres = this.catalogue.detail(movie, 'genres');
    this.movieChanged({
      movie,
      hasNewVector: this.tagVectors.describe(movie, genres, change.tags),
    });
  }

  deleteMovie(movieId: Id): void {
    this.marks.deleteMovie(movieId);
    const movie = this.catalogue.delete(movieId);
    if (movie === undefined) return;
    for (const user of this.ratings.usersOf([movie])) this.remove(user, movie);
    this.movieChanged({ movie, hasNewVector: false });
  }

  forget(userId: Id, movieId: Id): void {
    this.marks.forget(userId, movieId);
    const [user, movie] = [
      this.ratings.users.indexOf(userId),
      this.ratings.movies.indexOf(movieId),
    ];
    if (user !== undefined && movie !== undefined) this.remove(user, movie);
  }

  erase(userId: Id): void {
    this.marks.erase(userId);
    for (const recorded of this.ratings.erase(userId)) this.entryChanged(recorded);
  }

  eraseByDigest(digest: UserDigest): void {
    const userId = this.digests.find(digest);
    if (userId !== undefined) this.erase(userId);
  }

  /** Stops background work. */
  close(): void {
    this.liveContent?.close();
  }

  protected entryChanged(recorded: Recorded): void {
    const { movie, before, after } = recorded;
    if (after) this.trend?.record(movie, after.time);
    if (before) this.trend?.record(movie, before.time, -1);
    for (const { scorer } of this.scorers.loaded) scorer.entryChanged?.(recorded);
  }

  protected movieChanged({ movie }: ChangedMovie): void {
    this.tellScorers(movie);
  }

  private tellScorers(movie: number): void {
    for (const { scorer } of this.scorers.loaded) scorer.movieChanged?.(movie);
  }

  private remove(user: number, movie: number): void {
    const recorded = this.ratings.remove(user, movie);
    if (recorded) this.entryChanged(recorded);
  }
}
