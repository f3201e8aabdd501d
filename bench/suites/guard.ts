import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawSample, seededRandom } from '../../common/random.js';
import { HeldBackError, train } from '../../library/index.js';
import { DAY } from '../../models/trend/trend.js';
import type { Figure } from '../support/figures.js';
import { benchPath, realData } from '../support/workspace.js';

const DAYS = 10;

/** Replays the last days of ml-latest-small as nightly trainings, and then offers two spoilt exports. */
export async function* guard(): AsyncIterable<Figure> {
  const folder = benchPath('guard');
  const [data, out] = [join(folder, 'data'), join(folder, 'model')];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  cpSync(realData('ml-latest-small'), data, { recursive: true, dereference: true });
  const [header, ...rows] = readFileSync(join(data, 'ratings.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const dayOf = (row: string[]): number => Math.floor(Number(row[3]) / DAY);
  const days = [...new Set(rows.map(dayOf))].sort((a, b) => a - b);
  const upTo = (day: number): string[][] => rows.filter((row) => dayOf(row) <= day);
  let judged = 0;
  const passes = async (some: string[][]): Promise<number> => {
    rmSync(join(data, 'ratings.csv'));
    writeFileSync(
      join(data, 'ratings.csv'),
      [header, ...some].map((row) => `${row.join()}\n`).join(''),
    );
    try {
      const { quality } = await train({
        data,
        out,
        warm: true,
        reports: false,
        onWarning: () => undefined,
      });
      judged += Number('guardNdcg' in quality);
      return 1;
    } catch (error) {
      if (!(error instanceof HeldBackError)) throw error;
      console.error(`  ${error.message}`);
      return 0;
    }
  };

  // A day of this small site has only a few users, too few to judge accuracy by. A year has enough.
  await passes(upTo(days[days.length - DAYS - 1] - 365));
  yield {
    measure: "A year's events at once are published",
    value: await passes(upTo(days[days.length - DAYS - 1])),
    unit: '',
    atLeast: 1,
  };
  let passed = 0;
  for (const day of days.slice(-DAYS)) passed += await passes(upTo(day));
  yield { measure: 'Daily trainings that are published', value: passed, unit: '', atLeast: DAYS };
  yield { measure: 'Of all those, judged by accuracy too', value: judged, unit: '' };
  yield {
    measure: 'An export cut off at 90% is published',
    value: await passes(rows.slice(0, 0.9 * rows.length)),
    unit: '',
    atMost: 0,
  };
  const ids = Uint32Array.from(new Set(rows.map((row) => Number(row[1]))));
  const drawn = drawSample(ids.slice(), ids.length, seededRandom(1));
  const shuffled = new Map(Array.from(ids, (id, at) => [String(id), String(drawn[at])]));
  const value = await passes(rows.map((row) => row.with(1, shuffled.get(row[1]) ?? '')));
  yield { measure: 'One with shuffled movie ids is published', value, unit: '', atMost: 0 };
  rmSync(folder, { recursive: true });
}
