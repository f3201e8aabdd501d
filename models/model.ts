import type { HierarchicalNSW } from 'hnswlib-node';
import type { Profiles } from '../kernels/index.js';
import { Algorithms } from './algorithms/algorithms.js';
import { Audience } from './audience/audience.js';
import { NeighbourIndex } from './audience/neighbour-index.js';
import type { TagVectors } from './audience/tag-vectors.js';
import { Catalogue } from './catalogue/catalogue.js';
import { KeywordIndex } from './catalogue/keyword-index.js';
import { TitleSearch } from './catalogue/title-search.js';
import type { Id, IdIndex } from './ids.js';
import { QueryError } from './query-error.js';
import type { Rating, Ratings } from './ratings/ratings.js';
import type { StoredReport } from './reports/stored-report.js';
import type { Manifest } from './store/manifest.js';
import type { GRAPH_FILES, TrainedModel } from './trained-model.js';

export type Graphs = Readonly<Record<keyof typeof GRAPH_FILES, HierarchicalNSW>>;

/** A loaded model and the ratings that came since its training. `queries/` asks it questions. */
export class Model {
  readonly algorithms: Algorithms;
  readonly ratings: Ratings;
  readonly tagVectors: TagVectors;
  readonly catalogue: Catalogue;
  readonly titles: TitleSearch;
  readonly keywords: KeywordIndex;
  readonly audience: Audience;
  readonly userIndex: NeighbourIndex;
  readonly movieIndex: NeighbourIndex;
  readonly movieProfiles: Profiles;
  private readonly closing = new AbortController();

  constructor(
    readonly manifest: Manifest,
    readonly trained: TrainedModel,
    graphs: Graphs,
    readonly threads: number,
  ) {
    this.algorithms = new Algorithms(trained, threads);
    this.ratings = this.algorithms.ratings;
    this.tagVectors = this.algorithms.tagVectors;
    this.catalogue = new Catalogue(trained.catalogue, this.ratings.movies);
    this.titles = new TitleSearch(trained.catalogue.titles);
    this.keywords = new KeywordIndex(trained.catalogue, trained.keywordBuckets);
    this.audience = new Audience(
      trained,
      this.tagVectors,
      this.ratings,
      threads,
      this.closing.signal,
    );
    this.movieProfiles = this.tagVectors.movieProfiles();
    this.userIndex = new NeighbourIndex(trained.userIndex, graphs.userIndex);
    this.movieIndex = new NeighbourIndex(trained.movieIndex, graphs.movieIndex);
  }

  get reports(): readonly StoredReport[] {
    return this.trained.reports?.stored ?? [];
  }

  /** Lays a rating over the trained ones, in memory. */
  record(rating: Rating): void {
    this.audience.notice(this.ratings.record(rating));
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
