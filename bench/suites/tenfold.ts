import { rmSync } from 'node:fs';
import { partOfData } from '../support/data-variants.js';
import type { Figure } from '../support/figures.js';
import { medianLatency } from '../support/load.js';
import { residentGiB, runNode, startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, currentManifest } from '../support/workspace.js';
import { realQueries } from './many-descriptions.js';

/** A shorter stage is mostly noise. */
const LEAST_SECONDS = 1;
const REQUESTS = 300;

type Costs = Record<'stages' | 'others', Record<string, number>>;

async function costsOf(data: string): Promise<Costs> {
  const store = benchPath('tenfold-model');
  rmSync(store, { recursive: true, force: true });
  const { seconds, peakGiB } = await runNode(USHER, 'train', '--data', data, '--out', store);
  const [{ timings }, { user, movie }] = [await currentManifest(store), await randomQueries(store)];
  await using server = await startServer(USHER, 'serve', '--model', store, '--port', '0');
  const others: Costs['others'] = {
    Training: seconds,
    'Its peak memory': peakGiB,
    'Time until ready': server.secondsToReady,
    'Memory when ready': await residentGiB(server),
  };
  const queries = realQueries('asked');
  const bodies = {
    '/recommend': () => ({ userId: user() }),
    '/home': () => ({ userId: user() }),
    '/top-users': () => ({ movieId: movie() }),
    '/search': () => ({ q: queries.pop() }),
  };
  for (const [path, body] of Object.entries(bodies))
    others[path] = await medianLatency({ url: server.url + path, body }, REQUESTS);
  return { stages: timings, others };
}

/** Described data with ten times the users and their events, and with ten times the titles. Run `encoding` first. */
export async function* tenfold(): AsyncIterable<Figure> {
  const base = await costsOf(await partOfData(0.1, 0.1));
  for (const [what, data] of [
    ['events', await partOfData(1, 0.1)],
    ['titles', await partOfData(0.1, 1)],
  ]) {
    const { stages, others } = await costsOf(data);
    const ratios = [
      ...Object.entries(others).map(([name, cost]) => [name, cost / base.others[name]] as const),
      ...Object.entries(stages)
        .filter(([name, seconds]) => seconds >= LEAST_SECONDS && name in base.stages)
        .map(([name, seconds]) => [`The stage "${name}"`, seconds / base.stages[name]] as const),
    ];
    for (const [name, value] of ratios)
      yield { measure: `${name}, with ten times the ${what}`, value, unit: '×', atMost: 12 };
  }
}
