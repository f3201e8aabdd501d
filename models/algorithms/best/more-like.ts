import { bestScores, type Scored } from '../../best-scores.js';
import type { TrainedCatalogue } from '../../catalogue/catalogue.js';
import { keywordSet } from '../../catalogue/min-hash.js';
import type { Sources } from './part.js';
import { tableRow } from './sources/tables.js';

/** What each table counts for, once its row is scaled so that its best movie has 1. */
const TABLE_WEIGHTS = { neighbours: 1, close: 0.5, after: 0.3 };
const SERIES_WEIGHT = 1.5;
/** Movies that nobody has had with it follow by their genres, and among equals by their counts. */
const GENRES_ALONE = 0.02;
const HIGHEST = 1.5 * (1.8 + SERIES_WEIGHT + GENRES_ALONE);

/** Who had both, what came next and the series, times (0.5 + the cosine of genres). From 0 to 1. */
export function moreLike(
  { tables, counts }: Sources,
  { genreLists, genreListOf }: TrainedCatalogue,
  movie: number,
  count: number,
): Scored[] {
  if (movie >= counts.length) return [];
  const scores = new Float64Array(counts.length);
  for (const [name, weight] of Object.entries({ ...TABLE_WEIGHTS, series: SERIES_WEIGHT })) {
    const { columns, weights } = tableRow(tables, name, movie);
    const scale = name in TABLE_WEIGHTS ? weight / weights[0] : weight;
    columns.forEach((other, at) => (scores[other] += scale * weights[at]));
  }
  const own = keywordSet(genreLists[genreListOf[movie]]);
  const cosines = genreLists
    .map(keywordSet)
    .map(
      (genres) =>
        [...genres].filter((genre) => own.has(genre)).length / Math.sqrt(own.size * genres.size) ||
        0,
    );
  for (let other = 0; other < scores.length; other++) {
    const cosine = cosines[genreListOf[other]];
    const alone = GENRES_ALONE * cosine * (1 - 0.1 / Math.sqrt(1 + counts[other]));
    scores[other] = ((scores[other] + alone) * (0.5 + cosine)) / HIGHEST;
  }
  return bestScores(scores, count, 0, (other) => other !== movie);
}
