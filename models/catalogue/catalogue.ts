import { withRoom } from '../arrays.js';
import { canonicalId, type Id, type IdIndex } from '../ids.js';
import { Episodes } from './episodes.js';
import { keywordSet } from './min-hash.js';
import {
  type DetailName,
  detailsFrom,
  type MovieChange,
  type MovieDetails,
  isDescribed,
  SHOWN_NAMES,
  type ShownDetails,
  UNLISTED,
  withChange,
} from './movie-fields.js';
import {
  type BulkyDetails,
  bulkyDetails,
  isBulky,
  type TrainedCatalogue,
} from './trained-catalogue.js';

/** What every list says of a movie. */
export interface Movie extends Pick<MovieDetails, 'title' | 'year' | 'genres'> {
  readonly movieId: Id;
}

/** It has the other fields too, if the request says `details: true`. */
export type ListedMovie = Movie & Partial<ShownDetails>;

const NO_GENRES: ReadonlySet<string> = new Set();

/** The trained movies, with the changes that came since. A movie that only events name is not listed. */
export class Catalogue {
  /** Grows with every change, for those who keep results. */
  version = 0;
  /** The movies that came through the log, before training or since. */
  readonly added: Set<number>;
  readonly hidden = new Set<number>();
  readonly episodes = new Episodes();
  /** The movies that have windows of their own. */
  readonly windowed = new Set<number>();
  /** The movies that have a description, a cast or directors. */
  readonly described: Set<number>;
  /** The movies that have labels, so that a filter need not look at the others. */
  readonly labels = new Map<number, readonly string[]>();
  /** The keywords of each distinct list of genres. The trained lists come first. */
  readonly genreSets: ReadonlySet<string>[];
  private readonly changed = new Map<number, MovieDetails & { readonly genreList: number }>();
  private readonly deletedIds: Set<Id>;
  private readonly arrivals = new Map<number, number>();
  private genreListNumbers: Map<string, number> | undefined;
  private readonly numberedGenres: (readonly number[] | undefined)[] = [];
  private readonly genreNumbers = new Map<string, number>();
  private mask: Uint8Array;
  private unpacked: { movie: number; details: BulkyDetails } | undefined;

  constructor(
    readonly trained: TrainedCatalogue,
    readonly ids: IdIndex,
  ) {
    const { columns, genreLists, genreListOf } = trained;
    this.added = new Set(trained.added);
    this.described = new Set(trained.described);
    this.deletedIds = new Set(trained.deletedIds);
    this.genreSets = genreLists.map(keywordSet);
    this.mask = new Uint8Array(genreListOf.length).fill(1);
    genreListOf.forEach((_, movie) => {
      const isSpecial =
        columns.labels[movie] ??
        columns.available[movie] ??
        columns.availability[movie] ??
        columns.seriesId[movie] ??
        null;
      if (isSpecial !== null) this.index(movie);
    });
  }

  /** Non-zero for each film or series that is not hidden. It may be shorter or longer than the ids. */
  get offered(): Uint8Array {
    return this.mask;
  }

  /** True while lists may hold every known movie, and so need no mask. */
  get offersAll(): boolean {
    return (
      this.version === 0 &&
      this.hidden.size + this.episodes.size === 0 &&
      this.ids.size === this.ids.sortedCount
    );
  }

  isListed(movie: number): boolean {
    return Boolean(this.mask[movie]) || this.hidden.has(movie) || this.episodes.has(movie);
  }

  /** An episode's series, if that has an index, and otherwise the movie itself. */
  titleOf(movie: number): number {
    const seriesId = this.episodes.seriesIdOf(movie);
    return (seriesId === undefined ? undefined : this.ids.indexOf(seriesId)) ?? movie;
  }

  /** True for an episode too, if its series is hidden or deleted. */
  isHidden(movie: number): boolean {
    const seriesId = this.episodes.seriesIdOf(movie);
    return (
      this.hidden.has(movie) ||
      (seriesId !== undefined && (this.isDeleted(seriesId) || this.hidden.has(this.titleOf(movie))))
    );
  }

  /** An episode has its series' age and windows, unless it has its own. */
  inherited(movie: number): Pick<MovieDetails, 'minAge' | 'availability'> {
    const title = this.titleOf(movie);
    return {
      minAge: this.detail(movie, 'minAge') ?? this.detail(title, 'minAge'),
      availability: this.detail(this.windowed.has(movie) ? movie : title, 'availability'),
    };
  }

  /** By season and number, with the specials first. Those without a number come last in their season. */
  episodesOf(seriesId: Id): number[] {
    const keyed = this.episodes.of(seriesId).map((movie) => ({
      movie,
      season: this.detail(movie, 'season') ?? 1,
      number: this.detail(movie, 'episode') ?? Number.MAX_VALUE,
    }));
    return keyed
      .sort(
        (a, b) => a.season - b.season || a.number - b.number || this.ids.compare(a.movie, b.movie),
      )
      .map(({ movie }) => movie);
  }

  /** When it came into the catalogue, in epoch seconds; 0 if it was there from the start. */
  arrivalOf(movie: number): number {
    return this.arrivals.get(movie) ?? this.trained.arrivals?.[movie] ?? 0;
  }

  isDeleted(id: Id): boolean {
    return this.deletedIds.size > 0 && this.deletedIds.has(canonicalId(id));
  }

  /** The place of its keywords in `genreSets`; −1 for a movie that is not listed. */
  genreListOf(movie: number): number {
    return this.changed.get(movie)?.genreList ?? this.trained.genreListOf[movie] ?? -1;
  }

  genresOf(movie: number): ReadonlySet<string> {
    return this.genreSets[this.genreListOf(movie)] ?? NO_GENRES;
  }

  /** `genresOf` as small numbers, for loops in which a look-up by name would be slow. */
  genreNumbersOf(movie: number): readonly number[] {
    const { genreNumbers } = this;
    return (this.numberedGenres[this.genreListOf(movie) + 1] ??= Array.from(
      this.genresOf(movie),
      (genre) => {
        if (!genreNumbers.has(genre)) genreNumbers.set(genre, genreNumbers.size);
        return genreNumbers.get(genre) ?? 0;
      },
    ));
  }

  /** One field, which is quicker than all of `detailsOf`. */
  detail<Name extends DetailName>(movie: number, name: Name): MovieDetails[Name] {
    const changed: MovieDetails | undefined = this.changed.get(movie);
    if (changed) return changed[name];
    return (this.trainedDetail(movie, name) ?? UNLISTED[name]) as MovieDetails[Name];
  }

  yearOf(movie: number): number | null {
    const changed = this.changed.get(movie);
    return changed ? changed.year : (this.trained.columns.year[movie] ?? null);
  }

  detailsOf(movie: number): MovieDetails {
    return detailsFrom((name) => this.detail(movie, name));
  }

  shownDetailsOf(movie: number): ShownDetails {
    return Object.fromEntries(
      SHOWN_NAMES.map((name) => [name, this.detail(movie, name)]),
    ) as ShownDetails;
  }

  put(movie: number, change: MovieChange, time = 0): void {
    if (!this.isListed(movie)) {
      this.added.add(movie);
      this.arrivals.set(movie, time);
    }
    const details = withChange(this.detailsOf(movie), change);
    this.changed.set(movie, { ...details, genreList: this.numberOf(details.genres) });
    this.mask = withRoom(this.mask, movie + 1);
    this.index(movie);
    if (isDescribed(details)) this.described.add(movie);
    else this.described.delete(movie);
    this.deletedIds.delete(canonicalId(change.movieId));
    this.version++;
  }

  /** Gives the index that it had. If it is put again, it is a new movie. */
  delete(id: Id): number | undefined {
    this.deletedIds.add(canonicalId(id));
    const movie = this.ids.retire(id);
    if (movie === undefined) return undefined;
    for (const known of [this.added, this.hidden, this.described, this.labels, this.windowed])
      known.delete(movie);
    this.episodes.set(movie, undefined);
    if (movie < this.mask.length) this.mask[movie] = 0;
    this.version++;
    return movie;
  }

  describe(movie: number): Movie {
    return {
      movieId: this.ids.idAt(movie),
      title: this.detail(movie, 'title'),
      year: this.yearOf(movie),
      genres: this.detail(movie, 'genres'),
    };
  }

  /** A movie in a list, with that list's numbers. An episode always says which it is. */
  listed<T extends object>(movie: number, numbers: T, withDetails = false): ListedMovie & T {
    const details = withDetails
      ? { ...this.shownDetailsOf(movie), ...this.inherited(movie) }
      : undefined;
    const place = this.episodes.has(movie) ? this.placeOf(movie) : undefined;
    return Object.assign(this.describe(movie), place, numbers, details);
  }

  private placeOf(episode: number): Pick<MovieDetails, 'seriesId' | 'season' | 'episode'> {
    return {
      seriesId: this.detail(episode, 'seriesId'),
      season: this.detail(episode, 'season'),
      episode: this.detail(episode, 'episode'),
    };
  }

  private trainedDetail(movie: number, name: DetailName): unknown {
    const { trained } = this;
    if (name === 'genres') return trained.genreLists[trained.genreListOf[movie]];
    if (!isBulky(name)) return trained.columns[name][movie];
    if (this.unpacked?.movie !== movie)
      this.unpacked = { movie, details: bulkyDetails(trained, movie) };
    return this.unpacked.details[name];
  }

  /** Brings the mask and the sets that filters read up to date with a movie's fields. */
  private index(movie: number): void {
    const [labels, available] = [this.detail(movie, 'labels'), this.detail(movie, 'available')];
    if (labels.length > 0) this.labels.set(movie, labels);
    else this.labels.delete(movie);
    if (available) this.hidden.delete(movie);
    else this.hidden.add(movie);
    if (this.detail(movie, 'availability').length > 0) this.windowed.add(movie);
    else this.windowed.delete(movie);
    const seriesId = this.detail(movie, 'seriesId') ?? undefined;
    // Some files give a series its own id there.
    this.episodes.set(movie, seriesId === this.ids.idAt(movie) ? undefined : seriesId);
    this.mask[movie] = Number(available && !this.episodes.has(movie));
  }

  private numberOf(genres: readonly string[]): number {
    const numbers = (this.genreListNumbers ??= new Map(
      this.trained.genreLists.map((one, at) => [JSON.stringify(one), at]),
    ));
    const key = JSON.stringify(genres);
    const number = numbers.get(key) ?? this.genreSets.push(keywordSet(genres)) - 1;
    numbers.set(key, number);
    return number;
  }
}
