import type { FitEngine } from '../../../fitting/fit-engine.js';
import { fitTrend, scanTimes } from '../../../trend/fit-trend.js';
import { DAY, Trend } from '../../../trend/trend.js';
import type { Holdout } from './holdout.js';

/** The trend as it stood at the cut, and a way to bring it up to any later moment. */
export async function trendUpToCut(
  engine: FitEngine,
  { cut, hidden }: Holdout,
): Promise<{ trend: Trend | undefined; advanceTo: (now: number) => void }> {
  const trained = cut < Infinity && (await fitTrend(engine, hidden, { endDay: cut / DAY }));
  if (!trained) return { trend: undefined, advanceTo: () => undefined };
  const found: number[] = [];
  await scanTimes(engine, new Map(), (movies, times, start, end) => {
    for (let at = start; at < end; at++) if (times[at] >= cut) found.push(movies[at], times[at]);
  });
  // As one 64-bit number, a movie and a time sort by the time.
  const later = Uint32Array.from(found);
  new BigUint64Array(later.buffer).sort();
  const trend = new Trend(trained);
  let [next, day] = [0, 0];
  const advanceTo = (now: number): void => {
    for (; next < later.length && later[next + 1] < now; next += 2) {
      if (later[next + 1] >= (day + 1) * DAY) {
        trend.settle();
        day = Math.floor(later[next + 1] / DAY);
      }
      trend.record(later[next], later[next + 1]);
    }
  };
  return { trend, advanceTo };
}
