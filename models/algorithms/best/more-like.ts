import { dot, unitVector } from '../../arrays.js';
import { bestById, type Scored } from '../../best-scores.js';
import type { Catalogue } from '../../catalogue/catalogue.js';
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

interface Knowledge {
  readonly sources: Sources;
  readonly catalogue: Catalogue;
  readonly newcomers: Newcomers;
  readonly similar: SimilarMovies;
}

/** Shared viewers, transitions and the series, times (0.5 + the cosine of genres). From 0 to 1. */
export function moreLike(known: Knowledge, movie: number, count: number): Scored[] {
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
  return bestById(catalogue.ids, scores, count, 0, (other) => other !== movie);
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
