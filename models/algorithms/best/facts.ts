import { LANES } from '../../../kernels/index.js';
import type { TrainedCatalogue } from '../../catalogue/catalogue.js';
import { type History, latestTime } from '../../ratings/history.js';
import { VISIT_GAP } from '../../ratings/order.js';
import { DAY, FADE_DAYS, type Trend } from '../../trend/trend.js';
import type { TrainedRatings } from '../../ratings/ratings.js';
import type { LoadContext } from '../algorithm.js';
import type { Sources } from './part.js';
import type { Weighed } from './weigh-history.js';

/** The inputs of the blend that are no source's score, in order. */
export const FACTS = [
  'constant',
  'total',
  'fame',
  'fame apart',
  'rating',
  'years apart',
  'age',
  'recent',
  'lately',
  'this year',
  'length',
  'usual fame',
  'latest fame',
  'in a visit',
  'silence',
  'behind',
] as const;
export const TREND_FACTS = FACTS.indexOf('recent');
export const TOTAL = FACTS.indexOf('total');
const [FAME, FAME_APART, RATING, YEARS_APART, AGE] = (
  ['fame', 'fame apart', 'rating', 'years apart', 'age'] as const
).map((fact) => FACTS.indexOf(fact));
const FADES = FADE_DAYS.length;
const RECORD = 4;
const LONGEST_SILENCE_DAYS = 365;
/** A movie's mean rating counts as if it had this many more, at the mean of all. */
const PRIOR_RATINGS = 10;

export interface RankingContext extends Pick<LoadContext, 'trend'> {
  readonly catalogue: TrainedCatalogue;
  readonly totals: Pick<TrainedRatings, 'scale' | 'mean' | 'movieCounts' | 'movieSums'>;
}

/** Writes each candidate's facts at the end of its row of inputs, but for the total. */
export type WriteFacts = (movies: Uint32Array, inputs: Float32Array, width: number) => void;

/** What is known of a movie, a person and the moment, whatever the sources say. */
export class Facts {
  readonly trend: Trend | undefined;
  /** The logarithm of each movie's count. */
  readonly fame: Float32Array;
  /** Each movie's fame, rating and year together, so that they take one read from memory. */
  private readonly records: Float32Array;

  constructor(
    private readonly sources: Sources,
    { totals: { movieCounts, movieSums, mean, scale }, catalogue, trend }: RankingContext,
  ) {
    this.trend = sources.usesTrend && sources.decays ? trend : undefined;
    this.fame = new Float32Array(sources.counts.map(Math.log1p));
    this.records = new Float32Array(this.fame.length * RECORD);
    for (let movie = 0; movie < this.fame.length; movie++) {
      const count = movieCounts[movie];
      this.records[movie * RECORD] = this.fame[movie];
      this.records[movie * RECORD + 1] =
        (movieSums[movie] - count * mean) / (count + PRIOR_RATINGS) / (scale.high - scale.low);
      this.records[movie * RECORD + 2] = (sources.content && catalogue.years[movie]) ?? NaN;
    }
  }

  /** Whether the list is for the start of a visit, and not for the middle of one. */
  isReturning(history: History, now?: number): boolean {
    return Boolean(this.trend) && now !== undefined && now - latestTime(history) > VISIT_GAP;
  }

  writerFor(history: History, { history: movies, lanes }: Weighed, now?: number): WriteFacts {
    const { records, trend } = this;
    let [usualFame, yearSum, yearWeight] = [0, 0, 0];
    for (let j = 0; j < movies.length; j++) {
      usualFame += records[movies[j] * RECORD] / movies.length;
      const weight = lanes[j * LANES + (this.sources.decays ? 1 : 0)];
      const year = records[movies[j] * RECORD + 2];
      if (!(weight > 0 && year > 0)) continue;
      yearSum += weight * year;
      yearWeight += weight;
    }
    const usualYear = yearSum / yearWeight;
    const latest = latestTime(history);
    const moment = Math.max(now ?? latest, latest);
    // A model that is served long after its data ends still takes the end of the data for today.
    const day = Math.min(Math.floor(moment / DAY), trend?.today ?? 0);
    const silence = Math.min(Math.floor((moment - latest) / DAY), LONGEST_SILENCE_DAYS);
    const shared = [
      Math.log(history.movies.length),
      usualFame,
      this.sources.decays ? records[movies[0] * RECORD] : 0,
      Number(!this.isReturning(history, now)),
      trend ? Math.log1p(silence) : 0,
      trend ? Math.log1p(trend.today - day) : 0,
    ];
    const counts = trend?.counts;
    return (candidates, inputs, width) => {
      // A loop that only copies lets the processor wait for many movies at once.
      for (let j = 0, at = width - FACTS.length; j < candidates.length; j++, at += width) {
        const movie = candidates[j];
        inputs[at + FAME] = records[movie * RECORD];
        inputs[at + RATING] = records[movie * RECORD + 1];
        inputs[at + YEARS_APART] = records[movie * RECORD + 2];
        inputs[at + AGE] = trend ? trend.firstDayOf(movie) : 0;
        for (let fade = 0; fade < FADES; fade++)
          inputs[at + TREND_FACTS + fade] = counts ? counts[movie * FADES + fade] : 0;
      }
      for (let j = 0, at = width - FACTS.length; j < candidates.length; j++, at += width) {
        const age = inputs[at + AGE] ? day - inputs[at + AGE] : 0;
        inputs[at] = 1;
        inputs[at + FAME_APART] = Math.abs(inputs[at + FAME] - usualFame);
        inputs[at + YEARS_APART] = Math.sqrt(Math.abs(inputs[at + YEARS_APART] - usualYear)) || 0;
        inputs[at + AGE] = Math.sign(age) * Math.sqrt(Math.sqrt(Math.abs(age)));
        for (let k = at + TREND_FACTS; counts && k < at + TREND_FACTS + FADES; k++)
          inputs[k] = Math.log(1 + inputs[k]);
        for (let k = 0; k < shared.length; k++) inputs[at + TREND_FACTS + FADES + k] = shared[k];
      }
    };
  }
}
