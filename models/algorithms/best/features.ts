import { log1pInPlace, WEIGHTINGS } from '../../../kernels/index.js';
import { dot } from '../../arrays.js';
import { DAY, DECAY_DAYS } from '../../trend/trend.js';
import { DESCRIBED_FEATURES } from './described/features.js';
import type { Feature, ListContext, ModelContext, WriteFeature } from './feature.js';
import type { Sources } from './part.js';

/** A movie's mean rating counts as if it had this many more ratings, at the mean of all. */
const PRIOR_RATINGS = 10;
const LONGEST_IDLE_DAYS = 365;
/** A history of this many events is no longer short. */
const LONG_HISTORY = 12;

/** All that the blend knows of a candidate besides each source's scores. */
export const FEATURES: readonly Feature[] = [
  {
    name: 'bias',
    meaning: 'Always 1, which gives each hidden unit its intercept',
    prepare: () => (out) => out.fill(1),
  },
  {
    name: 'source total',
    meaning: "The weighted sum of the sources' scores",
    prepare: () => (out, list, movies) => {
      for (let j = 0; j < movies.length; j++) out[j] = list.sourceTotal(movies[j]);
    },
  },
  {
    name: 'log popularity',
    meaning: "The logarithm of the movie's number of events",
    prepare: (model) => byMovie(model.logPopularity),
  },
  {
    name: 'popularity gap',
    meaning: "How far the movie's log popularity is from the history's mean",
    prepare: (model) => (out, list, movies) => {
      const mean = meanLogPopularity(model, list);
      for (let j = 0; j < movies.length; j++)
        out[j] = Math.abs(model.logPopularity[movies[j]] - mean);
    },
  },
  {
    name: 'mean rating',
    meaning: "How far the movie's damped mean rating is above that of all, as a share of the scale",
    prepare({ totals: { movieCounts, movieSums, mean, scale } }) {
      const above = (count: number, movie: number): number =>
        (movieSums[movie] - count * mean) / (count + PRIOR_RATINGS) / (scale.high - scale.low);
      return byMovie(new Float32Array(movieCounts.map(above)));
    },
  },
  {
    name: 'year gap',
    meaning: 'The square root of the years between the movie and the recent history',
    prepare: yearGap,
  },
  {
    name: 'age',
    meaning: "The fourth root of the days since the movie's first event",
    prepare: (model) => (out, list, movies) => {
      const firstDays = model.trend?.firstDays;
      const today = list.day | 0;
      for (let j = 0; firstDays && j < movies.length; j++) {
        const first = firstDays[movies[j]] | 0;
        const days = first && today - first;
        const root = Math.sqrt(Math.sqrt(Math.abs(days)));
        out[j] = days < 0 ? -root : root;
      }
    },
  },
  ...DECAY_DAYS.map((days, rate, { length }): Feature => ({
    name: `trend over ${days} days`,
    meaning: `The logarithm of the movie's events, decayed over ${days} days`,
    prepare:
      () =>
      (out, { trendCounts }, movies) => {
        if (!trendCounts) return;
        for (let j = 0; j < movies.length; j++) out[j] = trendCounts[movies[j] * length + rate];
        log1pInPlace(out);
      },
  })),
  {
    name: 'history length',
    meaning: "The logarithm of the history's number of events",
    prepare: () => (out, list) => out.fill(Math.log(list.history.movies.length)),
  },
  {
    name: 'history popularity',
    meaning: "The mean log popularity of the history's movies",
    prepare: (model) => (out, list) => out.fill(meanLogPopularity(model, list)),
  },
  {
    name: 'latest popularity',
    meaning: 'The log popularity of the latest movie, where the data has an order',
    prepare: (model) => (out, list) =>
      out.fill(model.sources.decayRates ? model.logPopularity[list.events.movies[0]] : 0),
  },
  {
    name: 'in a visit',
    meaning: '1 in the middle of a visit, and 0 at the start of one',
    prepare: () => (out, list) => out.fill(Number(!list.startsVisit)),
  },
  {
    name: 'idle days',
    meaning: 'The logarithm of the days since the latest event',
    prepare: (model) => (out, list) => {
      if (model.trend)
        out.fill(Math.log1p(Math.min(Math.floor(list.idle / DAY), LONGEST_IDLE_DAYS)));
    },
  },
  {
    name: 'trend lead',
    meaning: 'The logarithm of the days by which the trend is newer than the list',
    prepare: (model) => (out, list) => {
      if (model.trend) out.fill(Math.log1p(model.trend.today - list.day));
    },
  },
  {
    name: 'short-history genres',
    meaning: "The squared cosine of the movie's genres and a short history's, fading with length",
    // In the data, people who have had two films go on to whatever is popular, and a learnt weight
    // follows that. But a visitor who picks two children's films expects more of them. On a
    // validation split of ml-latest-small, this weight makes them 67% of that list and not 32%. It costs
    // a sixth of the nDCG on people's first events, and next to none on later visits.
    weight: 4.5,
    prepare: shortHistoryGenres,
  },
  ...DESCRIBED_FEATURES,
];

/** Those that a model with these sources is trained with. */
export function featuresFor({ isDescribed }: Pick<Sources, 'isDescribed'>): readonly Feature[] {
  return FEATURES.filter(({ needsDescriptions }) => isDescribed || !needsDescriptions);
}

/** A feature that depends on the movie alone. */
function byMovie(values: Float32Array): WriteFeature {
  return (out, _, movies) => {
    for (let j = 0; j < movies.length; j++) out[j] = values[movies[j]];
  };
}

function meanLogPopularity({ logPopularity }: ModelContext, { events }: ListContext): number {
  let sum = 0;
  for (let j = 0; j < events.movies.length; j++) sum += logPopularity[events.movies[j]];
  return Math.fround(sum / events.movies.length);
}

function yearGap({ sources, catalogue }: ModelContext): WriteFeature {
  if (!sources.content) return () => undefined;
  const years = Float32Array.from(catalogue.trained.columns.year, (year) => year ?? NaN);
  const slowDecay = sources.decayRates ? 1 : 0;
  return (out, { events }, movies) => {
    let [sum, total] = [0, 0];
    for (let j = 0; j < events.movies.length; j++) {
      const weight = events.weights[j * WEIGHTINGS + slowDecay];
      const year = years[events.movies[j]];
      if (!(weight > 0 && year > 0)) continue;
      sum += weight * year;
      total += weight;
    }
    const mean = Math.fround(sum / total);
    for (let j = 0; j < movies.length; j++) out[j] = Math.sqrt(Math.abs(years[movies[j]] - mean));
  };
}

function shortHistoryGenres({ sources, catalogue }: ModelContext): WriteFeature {
  return (out, { events }, movies) => {
    const shortness = (LONG_HISTORY - events.movies.length) / (LONG_HISTORY - 1);
    if (!sources.content || shortness <= 0) return;
    const taste: number[] = [];
    events.movies.forEach((movie, j) => {
      const genres = catalogue.genreNumbersOf(movie);
      for (const genre of genres) {
        while (taste.length <= genre) taste.push(0);
        taste[genre] += events.weights[j * WEIGHTINGS] / Math.sqrt(genres.length);
      }
    });
    const squaredNorm = dot(taste, taste);
    for (let j = 0; j < movies.length; j++) {
      const genres = catalogue.genreNumbersOf(movies[j]);
      let sum = 0;
      for (const genre of genres) if (genre < taste.length) sum += taste[genre];
      out[j] = (shortness * sum * Math.abs(sum)) / (squaredNorm * genres.length);
    }
  };
}
