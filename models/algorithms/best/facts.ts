import { describeFacts, FACTS, LANES, RECORD } from '../../../kernels/index.js';
import type { TrainedCatalogue } from '../../catalogue/trained-catalogue.js';
import { type History, latestTime } from '../../ratings/history.js';
import { VISIT_GAP } from '../../ratings/order.js';
import { DAY, type Trend } from '../../trend/trend.js';
import type { TrainedRatings } from '../../ratings/ratings.js';
import type { LoadContext } from '../algorithm.js';
import type { Sources } from './part.js';
import type { Weighed } from './weigh-history.js';

export const TREND_FACTS = FACTS.indexOf('recent');
export const TOTAL = FACTS.indexOf('total');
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
      this.records[movie * RECORD + 2] = (sources.content && catalogue.columns.year[movie]) ?? NaN;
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
    const person = Float32Array.of(
      day,
      usualYear,
      usualFame,
      Math.log(history.movies.length),
      usualFame,
      this.sources.decays ? records[movies[0] * RECORD] : 0,
      Number(!this.isReturning(history, now)),
      trend ? Math.log1p(silence) : 0,
      trend ? Math.log1p(trend.today - day) : 0,
    );
    const [firstDays, counts] = [trend?.firstDays, trend?.counts];
    return (candidates, features, width) =>
      describeFacts({ candidates, records, firstDays, counts, person, width, features });
  }
}
