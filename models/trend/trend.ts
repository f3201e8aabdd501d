import { z } from 'zod';
import { lowerBound } from '../../common/lower-bound.js';
import { resized, withRoom } from '../arrays.js';
import { bestScores } from '../best-scores.js';
import { f64, part, type StoredOf, u32 } from '../store/part.js';
import { dayAges } from './day-ages.js';

/** Each movie's events are counted three times, decaying by a factor of e over so many days. */
export const DECAY_DAYS = [10, 60, 365];
export const DAY = 86_400;
/** Times are 32-bit seconds, which makes so many days. */
export const DAYS = Math.ceil(2 ** 32 / DAY);
/** How many of the most popular movies are kept in order. */
export const LEADERS = 256;
const DECAY_ROOTS = DECAY_DAYS.map(Math.sqrt);

export const trendPart = part({
  name: 'trend',
  version: 2,
  schema: z.object({
    /** The last busy day of the data, in days from the epoch. */
    lastDay: z.int(),
    /** The events that make a day busy. Only busy days pass, so a wrong clock causes no decay. */
    busyDay: z.int(),
    /** The busy days of the data, ascending. */
    busyDays: u32,
    /** The last day of the files, and the day of the training, as `dayAges` took them. Version 1 has neither. */
    lastDayOfFiles: z.int().default(DAYS),
    trainedOn: z.int().default(0),
    /** By movie and decay rate, as they stood on `lastDay`. */
    counts: f64,
    /** The day of each movie's first event; 0 if it has none. */
    firstDays: u32,
  }),
  lengths: (_, { movies }) => ({ counts: movies * DECAY_DAYS.length, firstDays: movies }),
});

export type TrainedTrend = StoredOf<typeof trendPart>;

interface Counted {
  readonly day: number;
  readonly ageOf: (day: number) => number;
  counts: Float64Array;
  scores: Float64Array;
  leaders?: number[];
}

/**
 * What is popular lately, kept up with new events. It depends on which events stand, and not on their
 * order or on those that were taken back, so replicas agree.
 */
export class Trend {
  private size: number;
  /** How many more events each day has than at training, in all and by movie. */
  private readonly days = new Map<number, { events: number; byMovie: Map<number, number> }>();
  /** The days of a movie's events that come before all its trained ones. */
  private readonly earlyDays = new Map<number, Set<number>>();
  private firsts: Uint32Array;
  private readonly busyDays: number[];
  private state: Counted | undefined;

  /** Without a clock, it is always the latest busy day. */
  constructor(
    private trained: TrainedTrend,
    private readonly clock?: () => number,
  ) {
    this.size = trained.firstDays.length;
    this.firsts = trained.firstDays.slice();
    this.busyDays = Array.from(trained.busyDays);
  }

  /** The latest busy day. */
  get today(): number {
    return this.busyDays.at(-1) ?? this.trained.lastDay;
  }

  /** By movie and decay rate. */
  get counts(): Float64Array {
    return this.current().counts;
  }

  /** Each movie's three counts as one number, in which the latest days weigh most. */
  get scores(): Float64Array {
    return this.current().scores.subarray(0, this.size);
  }

  /** The trained movies of the highest scores, best first. */
  get leaders(): readonly number[] {
    const state = this.current();
    const trained = this.trained.firstDays.length;
    return (state.leaders ??= bestScores(state.scores.subarray(0, trained), LEADERS, 0).map(
      ({ index }) => index,
    ));
  }

  /** The day of each movie's first event; 0 if it has none. It may go on past the last movie. */
  get firstDays(): Uint32Array {
    return this.firsts;
  }

  /** Gives a movie that came after training a score. */
  cover(movie: number): void {
    if (movie < this.size) return;
    this.size = movie + 1;
    this.firsts = withRoom(this.firsts, this.size);
    if (!this.state) return;
    this.state.counts = withRoom(this.state.counts, this.size * DECAY_DAYS.length);
    this.state.scores = withRoom(this.state.scores, this.size);
  }

  /** Counts an event, or with a `sign` of −1 takes one back. */
  record(movie: number, time: number, sign: 1 | -1 = 1): void {
    if (time === 0) return;
    this.cover(movie);
    const day = Math.floor(time / DAY);
    let own = this.days.get(day);
    if (!own) this.days.set(day, (own = { events: 0, byMovie: new Map() }));
    const events = (own.byMovie.get(movie) ?? 0) + sign;
    if (events === 0) own.byMovie.delete(movie);
    else own.byMovie.set(movie, events);
    if (day < (this.trained.firstDays[movie] || Infinity)) this.noteEarly(movie, day, events > 0);
    own.events += sign;
    if (day > this.trained.lastDay && own.events === this.trained.busyDay - Number(sign < 0)) {
      if (sign > 0) this.busyDays.splice(this.busyDaysUpTo(day), 0, day);
      else this.busyDays.splice(this.busyDaysUpTo(day) - 1, 1);
      this.state = undefined;
    }
    if (!this.state) return;
    add(this.state.counts, this.state.ageOf(day), [[movie, sign]]);
    this.state.scores[movie] = scoreOf(this.state.counts, movie);
    if (movie < this.trained.firstDays.length) moveAmongLeaders(this.state, movie, sign);
  }

  /**
   * Merges the events so far into the trained counts, if the last of their days is busy. The next busy day then
   * costs a pass over the movies, and not one over all events. It is for a replay in order of time.
   */
  settle(): void {
    const { trained, today, days } = this;
    if (this.size > trained.firstDays.length || [...days.keys()].some((day) => day > today)) return;
    const firstDays = this.firsts.slice();
    const busyDays = Uint32Array.from(this.busyDays);
    this.trained = { ...trained, lastDay: today, busyDays, firstDays, counts: this.counts.slice() };
    days.clear();
    this.earlyDays.clear();
  }

  private noteEarly(movie: number, day: number, hasEvents: boolean): void {
    const days = this.earlyDays.get(movie) ?? new Set<number>();
    if (hasEvents) days.add(day);
    else days.delete(day);
    if (hasEvents) this.firsts[movie] = days.size > 1 ? Math.min(this.firsts[movie], day) : day;
    else
      this.firsts[movie] = days.size > 0 ? Math.min(...days) : (this.trained.firstDays[movie] ?? 0);
    if (days.size > 0) this.earlyDays.set(movie, days);
    else this.earlyDays.delete(movie);
  }

  private current(): Counted {
    const { busyDays, trained } = this;
    const day = this.clock ? Math.floor(this.clock() / DAY) : this.today;
    if (this.state?.day === day) return this.state;
    const passed = busyDays.length - trained.busyDays.length;
    // The trained counts decay together, so a trained day is as old as it was, and the busy days since.
    const trainedAgeOf = dayAges(trained.busyDays, trained.lastDayOfFiles, trained.trainedOn);
    const laterAgeOf = dayAges(busyDays, Math.min(trained.lastDay, trained.lastDayOfFiles), day);
    const ageOf = (one: number): number =>
      one <= trained.lastDay ? trainedAgeOf(one) + passed : laterAgeOf(one);
    const counts = resized(this.trained.counts, this.size * DECAY_DAYS.length);
    DECAY_DAYS.forEach((days, rate) => {
      const weight = Math.exp(-passed / days);
      for (let at = rate; at < counts.length; at += DECAY_DAYS.length) counts[at] *= weight;
    });
    for (const [one, { byMovie }] of this.days) add(counts, ageOf(one), byMovie);
    const scores = new Float64Array(this.size);
    for (let movie = 0; movie < scores.length; movie++) scores[movie] = scoreOf(counts, movie);
    return (this.state = { day, ageOf, counts, scores });
  }

  private busyDaysUpTo(day: number): number {
    return lowerBound(this.busyDays.length, (at) => this.busyDays[at] <= day);
  }
}

function add(
  counts: Float64Array,
  age: number,
  changes: Iterable<[movie: number, events: number]>,
): void {
  DECAY_DAYS.forEach((days, rate) => {
    const weight = Math.exp(-age / days);
    for (const [movie, events] of changes) {
      const at = movie * DECAY_DAYS.length + rate;
      const sum = counts[at] + events * weight;
      // Taking back the last event leaves a rounding error, which must not break a tie.
      counts[at] = sum > 1e-9 * weight ? sum : 0;
    }
  });
}

/** Keeps the leaders in order after one movie's score has changed. */
function moveAmongLeaders(state: Counted, movie: number, sign: number): void {
  const { scores, leaders } = state;
  if (!leaders) return;
  const at = leaders.indexOf(movie);
  if (sign < 0) {
    // Any other movie may now overtake it.
    if (at >= 0) state.leaders = undefined;
    return;
  }
  const isAhead = (other: number): boolean =>
    scores[other] > scores[movie] || (scores[other] === scores[movie] && other < movie);
  if (at >= 0) leaders.splice(at, 1);
  leaders.splice(
    lowerBound(leaders.length, (place) => isAhead(leaders[place])),
    0,
    movie,
  );
  leaders.splice(LEADERS);
}

/** Rounded to float32, so that the order in which events were added up breaks no tie. */
function scoreOf(counts: Float64Array, movie: number): number {
  let score = 0;
  for (let rate = 0; rate < DECAY_DAYS.length; rate++) {
    score += counts[movie * DECAY_DAYS.length + rate] / DECAY_ROOTS[rate];
  }
  return Math.fround(score);
}
