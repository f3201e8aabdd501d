import { dot, unitVector } from '../../arrays.js';
import { bestById, bestScores, type Scored } from '../../best-scores.js';
import type { Catalogue } from '../../catalogue/catalogue.js';
import type { AspectWeights, ContentSpace } from '../../content/content-space.js';
import type { Newcomers } from './newcomers/newcomers.js';
import type { SimilarMovies } from './newcomers/similar-movies.js';
import type { Sources } from './part.js';
import { tableRow } from './sources/tables.js';
import { seriesWeight } from './sources/titles.js';

/** The weight of each table, once its row is scaled so that its best movie has 1. */
const TABLE_WEIGHTS = { neighbours: 1, close: 0.5, after: 0.3 };
const SERIES_WEIGHT = 1.5;
/** The score of a newcomer, which is in no table, if its content is the same. */
const CONTENT_WEIGHT = 0.8;
/** Movies that share no viewer with it follow by their genres, and then by popularity. */
const GENRES_ALONE = 0.02;
const HIGHEST = 1.5 * (1.8 + SERIES_WEIGHT + GENRES_ALONE);

const ASPECT_WEIGHTS: AspectWeights = {
  meaning: 2,
  words: 1,
  opening: 0,
  tags: 2,
  cast: 3.5,
  directors: 2,
  genres: 1,
  year: 0.5,
  languages: 0.25,
};
/** With descriptions, the most that each of these adds to the content's likeness. */
const BONUSES = { neighbours: 0.3, close: 0.1, newViewers: 0.1, series: 0.1, popularity: 0.05 };
/** The two tables count for half once a movie has this many viewers. */
const EVEN_VIEWERS = 20;
/** Taken off for the widest gap in popularity, since an obscure film is more like another than like a hit. */
const POPULARITY_GAP = 0.04;
/** Popularity is a share of the most seen movie's, which counts as having at least this many viewers. */
const LEAST_TOP_VIEWERS = 100;

interface Knowledge {
  readonly sources: Sources;
  readonly catalogue: Catalogue;
  readonly newcomers: Newcomers;
  readonly similar: SimilarMovies;
  readonly space: ContentSpace | undefined;
}

/** Scores each movie from what its viewers and its series add, which is 0 for most. */
interface Scoring {
  readonly shared: Map<number, number>;
  readonly scoresOf: (others: Uint32Array | undefined) => Float64Array;
}

export function moreLike(
  known: Knowledge,
  movie: number,
  {
    count,
    isQuick,
    admits,
  }: { count: number; isQuick: boolean; admits: (movie: number) => boolean },
): Scored[] {
  const { space, catalogue, sources, newcomers } = known;
  const { shared, scoresOf } = space
    ? withDescriptions(known, space, movie)
    : withGenres(known, movie);
  const isWanted = (other: number): boolean => other !== movie && admits(other);
  if (!isQuick || newcomers.has(movie) || movie >= sources.counts.length)
    return bestById(catalogue.ids, scoresOf(undefined), count, 0, isWanted);
  // The tables hold nearly all the best, and spare a pass over every movie.
  const others = Uint32Array.from(
    new Set([...shared.keys(), ...tableRow(sources.tables, 'alike', movie).columns]),
  ).sort();
  return bestScores(scoresOf(others), count, 0, (at) => isWanted(others[at])).map(
    ({ index, score }) => ({ index: others[index], score }),
  );
}

function addTo(sums: Map<number, number>, movie: number, amount: number): void {
  sums.set(movie, (sums.get(movie) ?? 0) + amount);
}

/** The sums for some movies, or for all. */
function spreadOver(
  sums: ReadonlyMap<number, number>,
  others: Uint32Array | undefined,
  size: number,
): Float64Array {
  if (others) return Float64Array.from(others, (other) => sums.get(other) ?? 0);
  const scores = new Float64Array(size);
  for (const [other, sum] of sums) scores[other] = sum;
  return scores;
}

const tops = new WeakMap<Float64Array, number>();

/** The content's likeness, plus shared viewers as far as there are any. From 0 to 1. */
function withDescriptions(
  { sources, catalogue, newcomers, similar }: Knowledge,
  space: ContentSpace,
  movie: number,
): Scoring {
  const { tables, counts } = sources;
  const shared = new Map<number, number>();
  const viewers = counts[movie] ?? 0;
  const support = viewers / (viewers + EVEN_VIEWERS);
  if (newcomers.has(movie)) {
    const { movies, scores, viewerWeight } = similar.byViewers(movie);
    movies.forEach((other, at) =>
      addTo(shared, other, (BONUSES.newViewers * viewerWeight * scores[at]) / scores[0]),
    );
  }
  for (const name of movie < counts.length ? (['neighbours', 'close', 'series'] as const) : []) {
    const { columns, weights } = tableRow(tables, name, movie);
    const scale = name === 'series' ? BONUSES.series : (BONUSES[name] * support) / weights[0];
    columns.forEach((other, at) => addTo(shared, other, scale * weights[at]));
  }
  const top =
    tops.get(counts) ??
    Math.log1p(counts.reduce((most, count) => Math.max(most, count), LEAST_TOP_VIEWERS));
  tops.set(counts, top);
  const own = Math.log1p(viewers) / top;
  const highest = Object.values(BONUSES).reduce((sum, bonus) => sum + bonus, 1);
  const scoresOf: Scoring['scoresOf'] = (others) => {
    const scores = spreadOver(shared, others, catalogue.ids.size);
    const likeness = others
      ? space.likenessAmong(movie, others, ASPECT_WEIGHTS)
      : space.likenessTo([{ movie, weight: 1 }], ASPECT_WEIGHTS);
    for (let at = 0; at < scores.length; at++) {
      const score = scores[at] + likeness[at];
      const popularity = score > 0 ? Math.log1p(counts[others ? others[at] : at] ?? 0) / top : NaN;
      scores[at] =
        (score + BONUSES.popularity * popularity - POPULARITY_GAP * Math.abs(popularity - own)) /
          highest || 0;
    }
    return scores;
  };
  return { shared, scoresOf };
}

/** Shared viewers, transitions and the series, times (0.5 + the cosine of genres). From 0 to 1. */
function withGenres(known: Knowledge, movie: number): Scoring {
  const {
    sources: { tables, counts },
    catalogue,
  } = known;
  const shared = new Map<number, number>();
  for (const [name, weight] of movie < counts.length
    ? Object.entries({ ...TABLE_WEIGHTS, series: SERIES_WEIGHT })
    : []) {
    const { columns, weights } = tableRow(tables, name, movie);
    const scale = name in TABLE_WEIGHTS ? weight / weights[0] : weight;
    columns.forEach((other, at) => addTo(shared, other, scale * weights[at]));
  }
  const own = catalogue.genreNumbersOf(movie);
  const scoresOf: Scoring['scoresOf'] = (others) => {
    const scores = spreadOver(shared, others, catalogue.ids.size);
    if (!others) addNewcomers(known, movie, scores);
    for (let at = 0; at < scores.length; at++) {
      const other = others ? others[at] : at;
      const genres = catalogue.genreNumbersOf(other);
      let both = 0;
      for (const genre of genres) both += Number(own.includes(genre));
      const cosine = both / Math.sqrt(own.length * genres.length) || 0;
      const alone = GENRES_ALONE * cosine * (1 - 0.1 / Math.sqrt(1 + (counts[other] ?? 0)));
      scores[at] = ((scores[at] + alone) * (0.5 + cosine)) / HIGHEST;
    }
    return scores;
  };
  return { shared, scoresOf };
}

function addNewcomers(
  { newcomers, similar }: Knowledge,
  movie: number,
  scores: Float64Array,
): void {
  if (newcomers.isEmpty) return;
  if (newcomers.has(movie))
    for (const { index, score } of similar.of(movie))
      scores[index] = Math.max(scores[index], score);
  const own = newcomers.titledOf(movie);
  const fits = newcomers.fits(
    own.genres.size > 0 ? unitVector(newcomers.vectorOf(movie)) : undefined,
  );
  newcomers.movies.forEach((other, at) => {
    const vector = newcomers.vectorOf(other);
    const cosine = Math.max(fits[at] / Math.sqrt(dot(vector, vector)) || 0, 0);
    const score =
      CONTENT_WEIGHT * cosine ** 4 +
      SERIES_WEIGHT * seriesWeight(own, newcomers.keptTitleOf(other));
    scores[other] = Math.max(scores[other], score);
  });
}
