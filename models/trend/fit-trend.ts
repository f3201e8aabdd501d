import { epochNow } from '../../common/epoch-now.js';
import { range } from '../arrays.js';
import type { Hidden } from '../fitting/events.js';
import type { FitEngine } from '../fitting/fit-engine.js';
import { dayAges } from './day-ages.js';
import { DAY, DAYS, DECAY_DAYS, type TrainedTrend } from './trend.js';

const RATES = DECAY_DAYS.length;
/** V8 reads an import anew for each event, but compiles a module's own constant in. */
const SECONDS_PER_DAY = DAY;
/** A day is busy with this share of the events of a usual day of the last year. */
const BUSY_SHARE = 0.25;
const LEAST_BUSY_DAY = 2;

type Scanned = Pick<FitEngine, 'scanEvents'>;
/** Takes the events from `start` up to `end`. A time of 0 is none. */
type VisitRun = (movies: Uint32Array, times: Uint32Array, start: number, end: number) => void;

/** Visits the events that are not hidden in long runs, since a call for each would cost more than the work. */
export async function scanTimes(engine: Scanned, hidden: Hidden, visit: VisitRun): Promise<void> {
  let user = 0;
  await engine.scanEvents(({ offsets, columns, times }) => {
    if (!times) return;
    let start = offsets[0];
    for (let row = 0; row + 1 < offsets.length; row++, user++) {
      for (const movie of hidden.get(user) ?? []) {
        const at = columns.indexOf(movie, Math.max(start, offsets[row]));
        visit(columns, times, start, at);
        start = at + 1;
      }
    }
    visit(columns, times, start, offsets[offsets.length - 1]);
  });
}

export async function eventsByDay(
  engine: Scanned,
  hidden: Hidden = new Map(),
): Promise<Uint32Array> {
  const perDay = new Uint32Array(DAYS);
  await scanTimes(engine, hidden, (_, times, start, end) => {
    for (let at = start; at < end; at++)
      if (times[at] > 0) perDay[(times[at] / SECONDS_PER_DAY) | 0]++;
  });
  return perDay;
}

/** Apart from its caller and written out for three rates, it takes under half the time. */
function addEvents(
  movies: Uint32Array,
  times: Uint32Array,
  endDay: number,
  weights: Float64Array,
  counts: Float64Array,
  firstDays: Uint32Array,
): void {
  for (let at = 0; at < movies.length; at++) {
    const movie = movies[at];
    const day = (times[at] / SECONDS_PER_DAY) | 0;
    if (times[at] === 0 || day >= endDay) continue;
    if (day < firstDays[movie] || firstDays[movie] === 0) firstDays[movie] = day;
    counts[3 * movie] += weights[3 * day];
    counts[3 * movie + 1] += weights[3 * day + 1];
    counts[3 * movie + 2] += weights[3 * day + 2];
  }
}

interface TrendSpan {
  /** Only the events before this day count. */
  readonly endDay?: number;
  /** The latest time in the files, where a log goes on past it. */
  readonly endOfFiles?: number;
}

/** The trend of the events that are not hidden, or undefined where none has a time. */
export async function fitTrend(
  engine: FitEngine,
  hidden: Hidden = new Map(),
  { endDay = DAYS, endOfFiles }: TrendSpan = {},
): Promise<TrainedTrend | undefined> {
  const perDay = (await eventsByDay(engine, hidden)).fill(0, endDay);
  const lastYear = perDay
    .filter((events) => events > 0)
    .slice(-365)
    .sort();
  if (lastYear.length === 0) return undefined;
  const busyDay = Math.max(Math.ceil(BUSY_SHARE * lastYear[lastYear.length >> 1]), LEAST_BUSY_DAY);
  const busyDays = range(DAYS).filter((day) => perDay[day] >= busyDay);
  const lastDayOfFiles = endOfFiles === undefined ? DAYS : Math.floor(endOfFiles / DAY);
  const trainedOn = endOfFiles === undefined ? 0 : Math.floor(epochNow() / DAY);
  const ageOf = dayAges(busyDays, lastDayOfFiles, trainedOn);
  const weights = new Float64Array(DAYS * RATES);
  for (let day = 0; day < DAYS; day++) {
    if (perDay[day] > 0)
      weights.set(
        DECAY_DAYS.map((days) => Math.exp(-ageOf(day) / days)),
        day * RATES,
      );
  }

  const movieCount = engine.ratings.movieIds.length;
  const counts = new Float64Array(movieCount * RATES);
  const firstDays = new Uint32Array(movieCount);
  await scanTimes(engine, hidden, (movies, times, start, end) =>
    addEvents(
      movies.subarray(start, end),
      times.subarray(start, end),
      endDay,
      weights,
      counts,
      firstDays,
    ),
  );
  const lastBusy = perDay.findLastIndex((events) => events >= busyDay);
  const lastDay = lastBusy >= 0 ? lastBusy : perDay.findLastIndex((events) => events > 0);
  return { lastDay, busyDay, busyDays, lastDayOfFiles, trainedOn, counts, firstDays };
}
