import { dot, unitVector } from '../../arrays.js';
import { bestById, type Scored } from '../../best-scores.js';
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

export function moreLike(known: Knowledge, movie: number, count: number): Scored[] {
  const scores = known.space
    ? withDescriptions(known, known.space, movie)
    : withGenres(known, movie);
  return bestById(known.catalogue.ids, scores, count, 0, (other) => other !== movie);
}

/** The content's likeness, plus shared viewers as far as there are any. From 0 to 1. */
function withDescriptions(
  { sources, newcomers, similar }: Knowledge,
  space: ContentSpace,
  movie: number,
): Float64Array {
  const { tables, counts } = sources;
  const scores = Float64Array.from(space.likenessTo([{ movie, weight: 1 }], ASPECT_WEIGHTS));
  const viewers = counts[movie] ?? 0;
  const support = viewers / (viewers + EVEN_VIEWERS);
  if (newcomers.has(movie)) {
    const { movies, viewerWeight } = similar.byViewers(movie);
    for (const { index, score } of movies)
      scores[index] += (BONUSES.newViewers * viewerWeight * score) / movies[0].score;
  }
  for (const name of movie < counts.length ? (['neighbours', 'close', 'series'] as const) : []) {
    const { columns, weights } = tableRow(tables, name, movie);
    const scale = name === 'series' ? BONUSES.series : (BONUSES[name] * support) / weights[0];
    columns.forEach((other, at) => (scores[other] += scale * weights[at]));
  }
  const top = Math.log1p(counts.reduce((most, count) => Math.max(most, count), LEAST_TOP_VIEWERS));
  const own = Math.log1p(viewers) / top;
  const highest = Object.values(BONUSES).reduce((sum, bonus) => sum + bonus, 1);
  for (let other = 0; other < scores.length; other++) {
    if (!(scores[other] > 0)) continue;
    const popularity = Math.log1p(counts[other] ?? 0) / top;
    scores[other] += BONUSES.popularity * popularity - POPULARITY_GAP * Math.abs(popularity - own);
    scores[other] /= highest;
  }
  return scores;
}

/** Shared viewers, transitions and the series, times (0.5 + the cosine of genres). From 0 to 1. */
function withGenres(known: Knowledge, movie: number): Float64Array {
  const {
    sources: { tables, counts },
    catalogue,
  } = known;
  const scores = new Float64Array(catalogue.ids.size);
  for (const [name, weight] of movie < counts.length
    ? Object.entries({ ...TABLE_WEIGHTS, series: SERIES_WEIGHT })
    : []) {
    const { columns, weights } = tableRow(tables, name, movie);
    const scale = name in TABLE_WEIGHTS ? weight / weights[0] : weight;
    columns.forEach((other, at) => (scores[other] += scale * weights[at]));
  }
  addNewcomers(known, movie, scores);
  const own = catalogue.genresOf(movie);
  const cosines = catalogue.genreSets.map(
    (genres) =>
      [...genres].filter((genre) => own.has(genre)).length / Math.sqrt(own.size * genres.size) || 0,
  );
  for (let other = 0; other < scores.length; other++) {
    const cosine = cosines[catalogue.genreListOf(other)] ?? 0;
    const alone = GENRES_ALONE * cosine * (1 - 0.1 / Math.sqrt(1 + (counts[other] ?? 0)));
    scores[other] = ((scores[other] + alone) * (0.5 + cosine)) / HIGHEST;
  }
  return scores;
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
