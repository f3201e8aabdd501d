import { lowerBound } from '../../common/lower-bound.js';

/** A longer silence between two busy days is a pause, which passes as the calendar says. */
export const LONGEST_LULL = 30;

const pauseOf = (from: number, to: number): number => (to - from > LONGEST_LULL ? to - from : 0);

/**
 * Gives the age of each day: the busy days after it, and the days of each pause. The files, and what
 * follows them without a pause, are spared the pauses after their end. Otherwise the first live
 * events would wipe out all that older files know of the trend.
 */
export function dayAges(
  busyDays: ArrayLike<number>,
  lastDayOfFiles: number,
  today: number,
): (day: number) => number {
  const count = busyDays.length;
  const firstAfter = (day: number): number => lowerBound(count, (at) => busyDays[at] <= day);
  const dayAt = (at: number): number => (at < count ? busyDays[at] : today);
  const pausesFrom = new Float64Array(count + 1);
  for (let at = count - 1; at >= 0; at--)
    pausesFrom[at] = pausesFrom[at + 1] + pauseOf(busyDays[at], dayAt(at + 1));
  let [end, next] = [lastDayOfFiles, firstAfter(lastDayOfFiles)];
  while (next < count && pauseOf(end, busyDays[next]) === 0) end = busyDays[next++];
  const lastOfFiles = next - 1;
  return (day) => {
    const at = firstAfter(day);
    const pauses = pauseOf(day, dayAt(at)) + pausesFrom[at];
    if (pauseOf(end, day) > 0) return count - at + pauses;
    return count - at + (at <= lastOfFiles ? pauses - pausesFrom[lastOfFiles] : 0);
  };
}
