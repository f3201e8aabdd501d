import type { Profiles } from '../kernels/index.js';
import { audiencePart } from './audience/audience-tables.js';
import { Audience } from './audience/audience.js';
import { profilesPart } from './audience/live-profiles.js';
import type { NeighbourIndex } from './audience/neighbour-index.js';
import { tagVectorsPart } from './audience/tag-vectors.js';
import { UsualTaste } from './audience/usual-taste.js';
import { cataloguePart } from './catalogue/catalogue.js';
import { keywordBucketsPart, KeywordIndex } from './catalogue/keyword-index.js';
import { TitleSearch } from './catalogue/title-search.js';
import type { Id, IdIndex } from './ids.js';
import { QueryError } from './query-error.js';
import { type Rating, type Recorded, sizesOf } from './ratings/ratings.js';
import { Recommender } from './recommender.js';
import { reportsPart, type StoredReport } from './reports/stored-report.js';
import type { Manifest } from './store/manifest.js';
import type { SavedParts } from './store/part.js';

/**
 * A loaded model and the ratings that came since its training. `queries/` asks it questions. It
 * needs only its ratings: without any other part, it serves the rest.
 */
export class Model extends Recommender {
  readonly titles: TitleSearch;
  readonly keywords: KeywordIndex;
  readonly audience: Audience | undefined;
  readonly usualTaste: UsualTaste | undefined;
  readonly movieProfiles: Profiles;
  readonly reports: readonly StoredReport[];
  private readonly closing = new AbortController();

  constructor(
    readonly manifest: Manifest,
    parts: SavedParts,
    threads: number,
    readonly userIndex?: NeighbourIndex,
    readonly movieIndex?: NeighbourIndex,
  ) {
    super(parts, threads);
    const { ratings, tagVectors } = this;
    const [sizes, catalogue] = [sizesOf(ratings.trained), this.catalogue.trained];
    this.titles = new TitleSearch(catalogue.titles);
    this.keywords = new KeywordIndex(
      catalogue,
      parts.open(cataloguePart) && parts.open(keywordBucketsPart, sizes),
    );
    this.movieProfiles = tagVectors.movieProfiles();
    this.reports = parts.open(reportsPart)?.stored ?? [];
    const [profiles, audience] = [parts.open(profilesPart, sizes), parts.open(audiencePart)];
    this.usualTaste = profiles && new UsualTaste(profiles, tagVectors);
    const trained = parts.open(tagVectorsPart) && profiles && audience && { profiles, audience };
    this.audience =
      trained && new Audience(trained, tagVectors, ratings, threads, this.closing.signal);
  }

  override record(rating: Rating): Recorded {
    const recorded = super.record(rating);
    this.audience?.notice(recorded);
    return recorded;
  }

  /** What an optional part has loaded, for a query that cannot do without it. */
  require<Name extends 'audience' | 'userIndex' | 'movieIndex'>(
    name: Name,
  ): NonNullable<this[Name]> {
    if (this[name]) return this[name];
    throw new QueryError('unanswerable', 'model', `it lacks its ${name}; train it again`);
  }

  requireMovie(id: Id): number {
    return required(this.ratings.movies, id, 'movie');
  }

  requireUser(id: Id): number {
    return required(this.ratings.users, id, 'user');
  }

  /** Stops background work. */
  close(): void {
    this.closing.abort();
  }
}

function required(ids: IdIndex, id: Id, noun: 'movie' | 'user'): number {
  const index = ids.indexOf(id);
  if (index === undefined) {
    throw new QueryError('unknown', `${noun}Id`, `there is no ${noun} ${JSON.stringify(id)}`);
  }
  return index;
}
