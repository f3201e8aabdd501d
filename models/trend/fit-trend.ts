import { range } from '../arrays.js';
import type { FitEngine } from '../fitting/fit-engine.js';
import { DAY, FADE_DAYS, type TrainedTrend } from './trend.js';

const DAYS = Math.ceil(2 ** 32 / DAY);
/** A day is busy with this share of the events of a usual day of the last year. */
const BUSY_SHARE = 0.25;
const LEAST_BUSY_DAY = 2;

/** Visits the user, movie and time of every event that has a time. */
export async function scanTimes(
  engine: Pick<FitEngine, 'scanEvents'>,
  visit: (user: number, movie: number, time: number) => void,
): Promise<void> {
  let user = 0;
  await engine.scanEvents(({ offsets, columns, times }) => {
    for (let row = 0; times && row + 1 < offsets.length; row++, user++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        if (times[at] > 0) visit(user, columns[at], times[at]);
      }
    }
  });
}

export async function eventsByDay(engine: FitEngine): Promise<Uint32Array> {
  const perDay = new Uint32Array(DAYS);
  await scanTimes(engine, (_user, _movie, time) => perDay[Math.floor(time / DAY)]++);
  return perDay;
}

/** The trend of the events that `counts` accepts, or undefined where the data has no times. */
export async function fitTrend(
  engine: FitEngine,
  counts: (user: number, movie: number, time: number) => boolean = () => true,
): Promise<TrainedTrend | undefined> {
  const perDay = new Uint32Array(DAYS);
  await scanTimes(engine, (user, movie, time) => {
    if (counts(user, movie, time)) perDay[Math.floor(time / DAY)]++;
  });
  const lastYear = perDay
    .filter((events) => events > 0)
    .slice(-365)
    .sort();
  if (lastYear.length === 0) return undefined;
  const busyDay = Math.max(Math.ceil(BUSY_SHARE * lastYear[lastYear.length >> 1]), LEAST_BUSY_DAY);
  const weights = new Float64Array(DAYS * FADE_DAYS.length);
  for (let day = DAYS - 1, age = 0; day >= 0; day--) {
    if (perDay[day] > 0)
      weights.set(
        FADE_DAYS.map((days) => Math.exp(-age / days)),
        day * FADE_DAYS.length,
      );
    if (perDay[day] >= busyDay) age++;
  }

  const movieCount = engine.ratings.movieIds.length;
  const faded = new Float64Array(movieCount * FADE_DAYS.length);
  const firstDays = new Uint32Array(movieCount);
  await scanTimes(engine, (user, movie, time) => {
    if (!counts(user, movie, time)) return;
    const day = Math.floor(time / DAY);
    firstDays[movie] = Math.min(firstDays[movie] || day, day);
    for (let fade = 0; fade < FADE_DAYS.length; fade++) {
      faded[movie * FADE_DAYS.length + fade] += weights[day * FADE_DAYS.length + fade];
    }
  });
  const lastBusy = perDay.findLastIndex((events) => events >= busyDay);
  const lastDay = lastBusy >= 0 ? lastBusy : perDay.findLastIndex((events) => events > 0);
  const busyDays = range(DAYS).filter((day) => perDay[day] >= busyDay);
  return { lastDay, busyDay, busyDays, counts: faded, firstDays };
}
