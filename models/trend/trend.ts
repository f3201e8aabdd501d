import { z } from 'zod';
import { lowerBound } from '../../common/lower-bound.js';
import { bestScores } from '../best-scores.js';
import { f64, part, type StoredOf, u32 } from '../store/part.js';

/** Each movie's events are counted three times, fading by a factor of e over so many days. */
export const FADE_DAYS = [10, 60, 365];
export const DAY = 86_400;
export const LEADERS = 256;

export const trendPart = part({
  name: 'trend',
  version: 1,
  schema: z.object({
    /** The last busy day of the data, in days from the epoch. */
    lastDay: z.int(),
    /** The events that make a day busy. Only busy days pass, so a wrong clock fades nothing. */
    busyDay: z.int(),
    /** By movie and fade, as they stood on `lastDay`. */
    counts: f64,
    /** The day of each movie's first event; 0 if it has none. */
    firstDays: u32,
  }),
  lengths: (_, { movies }) => ({ counts: movies * FADE_DAYS.length, firstDays: movies }),
});

export type TrainedTrend = StoredOf<typeof trendPart>;

/**
 * What is popular lately, kept up with new events. It depends on which events have come, and not on
 * their order, so replicas agree.
 */
export class Trend {
  readonly firstDays: Uint32Array;
  private readonly moviesByDay = new Map<number, number[]>();
  /** Those after the trained data, ascending. */
  private readonly busyDays: number[] = [];
  private state: { counts: Float64Array; scores: Float64Array; leaders: number[] } | undefined;

  constructor(private readonly trained: TrainedTrend) {
    this.firstDays = trained.firstDays.slice();
  }

  /** The latest busy day. */
  get today(): number {
    return this.busyDays.at(-1) ?? this.trained.lastDay;
  }

  /** By movie and fade. */
  get counts(): Float64Array {
    return this.current().counts;
  }

  /** Each movie's three counts as one number, in which the latest days weigh most. */
  get scores(): Float64Array {
    return this.current().scores;
  }

  /** The movies of the highest scores, best first. */
  get leaders(): readonly number[] {
    return this.current().leaders;
  }

  record(movie: number, time: number): void {
    if (movie >= this.firstDays.length || time === 0) return;
    const day = Math.floor(time / DAY);
    this.firstDays[movie] = Math.min(this.firstDays[movie] || day, day);
    const movies = this.moviesByDay.get(day) ?? [];
    this.moviesByDay.set(day, movies);
    if (movies.push(movie) === this.trained.busyDay && day > this.trained.lastDay) {
      this.busyDays.splice(this.busyDaysUpTo(day), 0, day);
      this.state = undefined;
    }
    if (!this.state) return;
    const { counts, scores, leaders } = this.state;
    this.add(counts, day, [movie]);
    scores[movie] = scoreOf(counts, movie);
    // A score only rises until the next busy day, so only this movie can move.
    const isAhead = (other: number): boolean =>
      scores[other] > scores[movie] || (scores[other] === scores[movie] && other < movie);
    if (leaders.length === LEADERS && isAhead(leaders[LEADERS - 1])) return;
    const at = leaders.indexOf(movie);
    if (at >= 0) leaders.splice(at, 1);
    leaders.splice(
      lowerBound(leaders.length, (place) => isAhead(leaders[place])),
      0,
      movie,
    );
    leaders.splice(LEADERS);
  }

  private current(): NonNullable<typeof this.state> {
    if (this.state) return this.state;
    const fades = FADE_DAYS.map((days) => Math.exp(-this.busyDays.length / days));
    const counts = this.trained.counts.map((count, at) => count * fades[at % fades.length]);
    for (const [day, movies] of this.moviesByDay) this.add(counts, day, movies);
    const scores = new Float64Array(this.firstDays.length).map((_, movie) =>
      scoreOf(counts, movie),
    );
    const leaders = bestScores(scores, LEADERS, 0).map(({ index }) => index);
    return (this.state = { counts, scores, leaders });
  }

  private add(counts: Float64Array, day: number, movies: readonly number[]): void {
    const age =
      Math.max(this.trained.lastDay - day, 0) + this.busyDays.length - this.busyDaysUpTo(day);
    FADE_DAYS.forEach((days, fade) => {
      const weight = Math.exp(-age / days);
      for (const movie of movies) counts[movie * FADE_DAYS.length + fade] += weight;
    });
  }

  private busyDaysUpTo(day: number): number {
    return lowerBound(this.busyDays.length, (at) => this.busyDays[at] <= day);
  }
}

/** Rounded to float32, so that the order in which events were added up breaks no tie. */
function scoreOf(counts: Float64Array, movie: number): number {
  let score = 0;
  for (let fade = 0; fade < FADE_DAYS.length; fade++) {
    score += counts[movie * FADE_DAYS.length + fade] / Math.sqrt(FADE_DAYS[fade]);
  }
  return Math.fround(score);
}
