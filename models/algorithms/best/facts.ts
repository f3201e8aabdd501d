import { LANES } from '../../../kernels/index.js';
import { type History, latestTime } from '../../ratings/history.js';
import { VISIT_GAP } from '../../ratings/order.js';
import { DAY, FADE_DAYS, type Trend } from '../../trend/trend.js';
import type { TrainedRatings } from '../../ratings/ratings.js';
import type { LoadContext } from '../algorithm.js';
import type { Sources } from './part.js';
import type { Weighed } from './weigh-history.js';

/** The inputs of the blend that are no source's score, in order. */
export const FACTS = [
  'constant', 'total', 'fame', 'fame apart', 'rating', 'years apart', 'age', 'recent', 'lately', 'this year',
  'length', 'usual fame', 'latest fame', 'in a visit', 'silence', 'behind',
] as const;
export const TREND_FACTS = FACTS.indexOf('recent');
const LONGEST_SILENCE_DAYS = 365;
/** A movie's mean rating counts as if it had this many more, at the mean of all. */
const PRIOR_RATINGS = 10;

export interface RankingContext extends Pick<LoadContext, 'catalogue' | 'trend'> {
  readonly totals: Pick<TrainedRatings, 'scale' | 'mean' | 'movieCounts' | 'movieSums'>;
}

/** Writes a candidate's facts into its row of inputs. */
export type WriteFacts = (movie: number, total: number, inputs: Float32Array, at: number) => void;

/** What is known of a movie, a person and the moment, whatever the sources say. */
export class Facts {
  readonly trend: Trend | undefined;
  /** The logarithm of each movie's count. */
  readonly fame: Float32Array;
  private readonly ratings: Float32Array;
  private readonly years: Float32Array;

  constructor(
    private readonly sources: Sources,
    { totals: { movieCounts, movieSums, mean, scale }, catalogue, trend }: RankingContext,
  ) {
    this.trend = sources.usesTrend && sources.decays ? trend : undefined;
    this.fame = Float32Array.from(sources.counts, Math.log1p);
    this.ratings = Float32Array.from(movieCounts, (count, movie) =>
      (movieSums[movie] - count * mean) / (count + PRIOR_RATINGS) / (scale.high - scale.low));
    this.years = Float32Array.from(catalogue.years, (year) => (sources.content && year) ?? NaN);
  }

  /** Whether the list is for the start of a visit, and not for the middle of one. */
  isReturning(history: History, now?: number): boolean {
    return Boolean(this.trend) && now !== undefined && now - latestTime(history) > VISIT_GAP;
  }

  writerFor(history: History, { history: movies, lanes }: Weighed, now?: number): WriteFacts {
    const { fame, ratings, years, trend } = this;
    let [usualFame, yearSum, yearWeight] = [0, 0, 0];
    for (let j = 0; j < movies.length; j++) {
      usualFame += fame[movies[j]] / movies.length;
      const weight = lanes[j * LANES + (this.sources.decays ? 1 : 0)];
      if (!(weight > 0 && years[movies[j]] > 0)) continue;
      yearSum += weight * years[movies[j]];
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
      this.sources.decays ? fame[movies[0]] : 0,
      Number(!this.isReturning(history, now)),
      trend ? Math.log1p(silence) : 0,
      trend ? Math.log1p(trend.today - day) : 0,
    ];
    const counts = trend?.counts;
    return (movie, total, inputs, at) => {
      const age = trend?.firstDays[movie] ? day - trend.firstDays[movie] : 0;
      inputs[at++] = 1;
      inputs[at++] = total;
      inputs[at++] = fame[movie];
      inputs[at++] = Math.abs(fame[movie] - usualFame);
      inputs[at++] = ratings[movie];
      inputs[at++] = Math.sqrt(Math.abs(years[movie] - usualYear)) || 0;
      inputs[at++] = Math.sign(age) * Math.sqrt(Math.sqrt(Math.abs(age)));
      for (let fade = 0; fade < FADE_DAYS.length; fade++) {
        inputs[at++] = counts ? Math.log(1 + counts[movie * FADE_DAYS.length + fade]) : 0;
      }
      for (let k = 0; k < shared.length; k++) inputs[at++] = shared[k];
    };
  }
}
