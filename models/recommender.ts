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
import { Marks } from './events/marks.js';
import type { Seen } from './events/seen.js';
import { marksPart } from './events/stored-marks.js';
import { type Ledger, Titles } from './events/titles.js';
import { type Limits, limitsPart, ViewerLimits } from './events/viewer-limits.js';
import { UserDigests } from './events/user-digests.js';
import type { Id } from './ids.js';
import { clampToScale } from './ratings/rating-scale.js';
import { type Rating, Ratings, ratingsPart, type Recorded, sizesOf } from './ratings/ratings.js';
import type { SavedParts } from './store/part.js';
import { Trend, trendPart } from './trend/trend.js';
import { type ExperimentEntry, Experiments, experimentsPart } from './insights/experiments.js';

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
  readonly limits: ViewerLimits;
  readonly experiments: Experiments;
  readonly cutoffs: Cutoffs;
  readonly scorers: Scorers;
  readonly titles = new Titles((movieId) => this.seriesIdOf(movieId));
  private readonly digests: UserDigests;
  /** The users whose series have to be worked out again, and the movies whose viewers' have. */
  private readonly unsettled = { users: new Set<Id>(), movies: new Set<number>() };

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
    this.limits = new ViewerLimits(parts.open(limitsPart));
    this.experiments = new Experiments(parts.open(experimentsPart));
    this.digests = new UserDigests([ratings.users, this.marks.users, this.limits.users]);
    this.trend = trend;
    const content = (this.content = contentSpaceOf(parts, catalogue, sizes));
    this.liveContent =
      content && new LiveContent(content, parts, (movie) => this.tellScorers(movie));
    this.scorers = new Scorers(parts, { ratings, tagVectors, catalogue, content, trend, threads });
  }

  /** Lays entries of the log over the trained model, in memory. */
  apply(entries: readonly LogEntry[]): void {
    for (const entry of entries) apply(this, entry);
    this.settle();
  }

  record({ userId, movieId, rating, timestamp }: Rating): void {
    this.apply([{ type: 'rate', userId, movieId, value: rating, timestamp }]);
  }

  see({ userId, movieId }: Pick<UserEvent, 'userId' | 'movieId'>, seen: Seen): void {
    // It may have been accepted by a model with a wider scale.
    const value = clampToScale(seen.value, this.ratings.scale);
    const isHeld =
      this.catalogue.episodes.size > 0 || this.marks.get(userId, movieId).opinion !== undefined;
    if (!isHeld) return this.changed(this.ratings.see(userId, movieId, { ...seen, value }));
    if (this.titles.see(this.ledgerOf(userId), movieId, { ...seen, value: Math.fround(value) }))
      this.unsettled.users.add(userId);
  }

  mark(event: UserEvent, type: MarkType): void {
    if (this.titles.mark(this.ledgerOf(event.userId), event.movieId, type, event))
      this.unsettled.users.add(event.userId);
  }

  setLimits(userId: Id, limits: Limits): void {
    this.limits.set(userId, limits);
  }

  measure(entry: ExperimentEntry): void {
    this.experiments.take(entry);
  }

  /** Undefined for a movie that is no episode. */
  seriesIdOf(movieId: Id): Id | undefined {
    const { episodes, ids } = this.catalogue;
    return episodes.size > 0 ? episodes.seriesIdOf(ids.indexOf(movieId) ?? -1) : undefined;
  }

  isDeleted(movieId: Id): boolean {
    return this.catalogue.isDeleted(movieId);
  }

  putMovie(change: MovieChange, time?: number): void {
    const movie = this.ratings.internMovie(change.movieId);
    const { episodes } = this.catalogue;
    const [title, seriesId] = [this.catalogue.titleOf(movie), episodes.seriesIdOf(movie)];
    this.catalogue.put(movie, change, time);
    if (episodes.seriesIdOf(movie) !== seriesId) this.unsettled.movies.add(movie).add(title);
    this.trend?.cover(movie);
    this.liveContent?.update(movie);
    const genres = this.catalogue.detail(movie, 'genres');
    this.movieChanged({
      movie,
      hasNewVector: !episodes.has(movie) && this.tagVectors.describe(movie, genres, change.tags),
    });
  }

  deleteMovie(movieId: Id): void {
    const series = this.ratings.movies.indexOf(this.seriesIdOf(movieId) ?? movieId);
    if (series !== undefined && this.seriesIdOf(movieId) !== undefined)
      this.unsettled.movies.add(series);
    this.marks.deleteMovie(movieId);
    const movie = this.catalogue.delete(movieId);
    if (movie === undefined) return;
    for (const user of this.ratings.usersOf([movie])) this.remove(user, movie);
    this.movieChanged({ movie, hasNewVector: false });
  }

  forget(userId: Id, movieId: Id): void {
    if (this.marks.get(userId, movieId).opinion !== undefined) this.unsettled.users.add(userId);
    this.marks.forget(userId, movieId);
    const [user, movie] = [
      this.ratings.users.indexOf(userId),
      this.ratings.movies.indexOf(movieId),
    ];
    if (user !== undefined && movie !== undefined) this.remove(user, movie);
  }

  erase(userId: Id): void {
    this.marks.erase(userId);
    this.limits.erase(userId);
    this.experiments.erase(userId);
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
    this.changed(this.ratings.remove(user, movie));
  }

  private changed(recorded: Recorded | undefined): void {
    if (recorded) this.entryChanged(recorded);
  }

  /** Once for a whole batch, since finding a movie's viewers takes a pass over every entry. */
  private settle(): void {
    const { ratings, titles } = this;
    const { users, movies } = this.unsettled;
    for (const user of movies.size > 0 ? ratings.usersOf([...movies]) : []) {
      const userId = ratings.users.idAt(user);
      users.add(userId);
      for (const movie of ratings.historyOf(user).movies)
        if (movies.has(movie)) titles.hold(this.ledgerOf(userId), ratings.movies.idAt(movie));
    }
    for (const userId of users) titles.settle(this.ledgerOf(userId));
    users.clear();
    movies.clear();
  }

  private ledgerOf(userId: Id): Ledger {
    const { marks, ratings } = this;
    const pairOf = (movieId: Id): readonly [number, number] | undefined => {
      const [user, movie] = [ratings.users.indexOf(userId), ratings.movies.indexOf(movieId)];
      return user === undefined || movie === undefined ? undefined : [user, movie];
    };
    return {
      marks: () => marks.of(userId),
      markOf: (movieId) => marks.get(userId, movieId),
      setMark: (movieId, mark) => marks.set(userId, movieId, mark),
      entryOf(movieId) {
        const pair = pairOf(movieId);
        return pair && ratings.entryOf(...pair);
      },
      setEntry: (movieId, entry) => {
        const pair = pairOf(movieId);
        if (!entry) return pair && this.remove(...pair);
        if (!this.isDeleted(movieId)) this.changed(ratings.set(userId, movieId, entry));
      },
    };
  }
}
