import {
  barX,
  type Dot,
  dot,
  type DotOptions,
  linearRegressionY,
  type PlotOptions,
  rectY,
  ruleX,
  ruleY,
  text,
} from '@observablehq/plot';
import type { Row } from '../api.js';
import { cellText } from '../format.js';
import { countTick, INK } from './chart.js';

export interface ReportChart {
  /** It also draws all films, from `movie-averages`. */
  readonly needsFilms?: boolean;
  readonly caption: string;
  readonly options: (rows: readonly Row[], films: readonly Row[]) => PlotOptions;
}

/** More dots than this only make the page slow. */
const MOST_DOTS = 3000;
const RATING = { label: 'Mean rating', grid: true };
const BY_COUNT = { x: 'ratings', y: 'avgRating' };
const RATING_COUNT = { label: 'Ratings', type: 'log', tickFormat: '~s', ticks: 5 } as const;

const nameOf = (row: Row): string => cellText(row.title ?? row.movieId);

function mostRated(rows: readonly Row[]): Row[] {
  const rated = rows.filter(({ ratings }) => Number(ratings) > 0);
  return rated.sort((a, b) => Number(b.ratings) - Number(a.ratings)).slice(0, MOST_DOTS);
}

function withGenome(films: readonly Row[]): Row[] {
  return mostRated(films.filter(({ avgRelevance }) => avgRelevance !== null));
}

/** Mean rating against number of ratings, each dot with its name, unless `options` differ. */
function dots(rows: readonly Row[], options: DotOptions): Dot {
  return dot(rows, { ...BY_COUNT, fill: INK.main, title: nameOf, tip: true, ...options });
}

function perYear(rows: readonly Row[], title: (row: Row) => string): PlotOptions {
  const edge = (shift: number) => (row: Row) => Number(row.year) + shift;
  return {
    x: { label: 'Year', tickFormat: 'd', ticks: Math.min(rows.length, 6) },
    y: { label: 'Ratings', grid: true, tickFormat: countTick },
    marks: [
      rectY(rows, {
        x1: edge(-0.42),
        x2: edge(0.42),
        y: 'ratings',
        fill: INK.main,
        title,
        tip: true,
      }),
      ruleY([0]),
    ],
  };
}

export const REPORT_CHARTS: ReadonlyMap<string, ReportChart> = new Map(
  Object.entries<ReportChart>({
    'movie-averages': {
      caption: 'Mean rating against number of ratings, for the most rated films',
      options: (rows) => ({
        x: RATING_COUNT,
        y: RATING,
        marks: [dots(mostRated(rows), { r: 2.5, fillOpacity: 0.35 })],
      }),
    },
    'relevance-correlation': {
      needsFilms: true,
      caption: 'Mean rating against mean genome score, for the most rated films',
      options(_, all) {
        const films = withGenome(all);
        const axes = { x: 'avgRelevance', y: 'avgRating' };
        return {
          x: { label: 'Mean relevance', ticks: 6 },
          y: RATING,
          marks: [
            dots(films, { ...axes, r: 3, fillOpacity: 0.45 }),
            linearRegressionY(films, { ...axes, stroke: INK.second, ci: 0 }),
          ],
        };
      },
    },
    'movie-skyline': {
      needsFilms: true,
      caption: 'The skyline among the most rated films. Of its dots, a larger one is more relevant',
      options: (rows, films) => ({
        inset: 14,
        x: RATING_COUNT,
        y: RATING,
        r: { range: [0, 10] },
        marks: [
          dot(withGenome(films), { ...BY_COUNT, r: 2.5, fill: 'currentColor', fillOpacity: 0.18 }),
          dots(rows, {
            r: (row: Row) => Number(row.avgRelevance) ** 2,
            fillOpacity: 0.7,
            stroke: INK.main,
          }),
        ],
      }),
    },
    'genre-tag-skyline': {
      caption: 'No other pair beats one of these in both rating and taggers',
      options: (rows) => ({
        inset: 16,
        x: { ...RATING_COUNT, label: 'Users who applied the tag' },
        y: RATING,
        marks: [
          dots(rows, { x: 'users', r: 5, title: (row: Row) => cellText([row.genre, row.tag]) }),
        ],
      }),
    },
    'movies-rated-per-year': {
      caption: 'Ratings per year',
      options: (rows) =>
        perYear(rows, (row) => `${cellText(row.year)}: ${cellText(row.ratings)} ratings`),
    },
    'most-rated-per-year': {
      caption: "The ratings of each year's most rated film",
      options: (rows) => perYear(rows, (row) => `${cellText(row.year)}: ${nameOf(row)}`),
    },
    'dominant-tags': {
      caption: "How often each genre's leading tag was applied",
      options: (rows) => ({
        height: 70 + 22 * rows.length,
        marginLeft: 96,
        marginRight: 120,
        x: { label: 'Uses', tickFormat: countTick, ticks: 4 },
        y: { label: null },
        marks: [
          barX(rows, { x: 'uses', y: 'genre', fill: INK.main, sort: { y: '-x' } }),
          text(rows, {
            x: 'uses',
            y: 'genre',
            text: 'tag',
            textAnchor: 'start',
            dx: 6,
            lineWidth: 9,
            textOverflow: 'ellipsis',
          }),
          ruleX([0]),
        ],
      }),
    },
  }),
);
