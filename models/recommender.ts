import { Scorers } from './algorithms/scorers.js';
import { NO_TAG_VECTORS, TagVectors, tagVectorsPart } from './audience/tag-vectors.js';
import { Catalogue, cataloguePart, emptyCatalogue } from './catalogue/catalogue.js';
import { type Rating, Ratings, ratingsPart, type Recorded, sizesOf } from './ratings/ratings.js';
import type { SavedParts } from './store/part.js';
import { Trend, trendPart } from './trend/trend.js';

/** The part of a model that finds movies for people. Serving and evaluation both go through it. */
export class Recommender {
  readonly ratings: Ratings;
  readonly tagVectors: TagVectors;
  readonly catalogue: Catalogue;
  readonly trend: Trend | undefined;
  readonly scorers: Scorers;

  constructor(
    readonly parts: SavedParts,
    readonly threads: number,
  ) {
    const frame = parts.open(ratingsPart);
    if (!frame) throw parts.damaged('it has no ratings');
    const sizes = sizesOf(frame);
    const ratings = (this.ratings = new Ratings(parts.open(ratingsPart, sizes) ?? frame));
    const tagVectors = new TagVectors(parts.open(tagVectorsPart, sizes) ?? NO_TAG_VECTORS, frame);
    const catalogue = parts.open(cataloguePart, sizes) ?? emptyCatalogue(sizes.movies);
    const counted = parts.open(trendPart, sizes);
    const trend = counted && new Trend(counted);
    this.tagVectors = tagVectors;
    this.catalogue = new Catalogue(catalogue, ratings.movies);
    this.trend = trend;
    this.scorers = new Scorers(parts, { ratings, tagVectors, catalogue, trend, threads });
  }

  /** Lays a rating over the trained ones, in memory. */
  record(rating: Rating): Recorded {
    const recorded = this.ratings.record(rating);
    if (recorded.replaced === undefined) this.trend?.record(recorded.movie, rating.timestamp);
    return recorded;
  }
}
