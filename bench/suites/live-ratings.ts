import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ModelStore } from '../../models/store/model-store.js';
import { seededRandom } from '../../common/random.js';
import { type Figure, median, secondsOf } from '../support/figures.js';
import { latencies, post } from '../support/load.js';
import { residentGiB, type Server, startServer, USHER } from '../support/processes.js';
import { type RandomQueries, randomQueries } from '../support/random-queries.js';
import { benchPath, linkedStore, trainedStore } from '../support/workspace.js';

const BATCHES = 1000;
const BATCH_RATINGS = 1000;
const ROUNDS = 5;
const READS_PER_ROUND = 100;
const ROLL_OVERS = 10;
const VERSIONS = ['000001-20000101T000000Z', '000002-20000101T000000Z'];

export async function* liveRatings(): AsyncIterable<Figure> {
  const trained = await trainedStore(1);
  const queries = await randomQueries(trained);
  // Not the system's temporary folder, which may be memory, where an fsync costs nothing.
  const folder = await mkdtemp(benchPath('live-'));
  try {
    const storeOf = (log: string): Promise<ModelStore> =>
      linkedStore(trained, join(folder, `${log}.store`), VERSIONS);
    const serve = async (log: string): Promise<Server> =>
      startServer(
        USHER,
        ...[
          'serve',
          '--model',
          (await storeOf(log)).root,
          '--port',
          '0',
          '--ratings-log',
          join(folder, log),
        ],
      );
    {
      await using writer = await serve('million.db');
      yield await writeMillion(writer, queries);
    }
    {
      await using empty = await serve('empty.db');
      await readsOf(empty, empty, queries);
      await using full = await serve('million.db');
      yield* replayed(empty, full, queries);
    }
    await using rolling = await serve('empty.db');
    yield* rollOvers(rolling, await storeOf('empty.db'), queries);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Users are drawn uniformly, so nearly all of them change: the worst case for reads. */
async function writeMillion({ url }: Server, { user, movie }: RandomQueries): Promise<Figure> {
  const random = seededRandom(2);
  const rating = (): object => ({
    userId: user(),
    movieId: movie(),
    rating: 1 + Math.floor(9 * random()) / 2,
  });
  const seconds = await secondsOf(async () => {
    for (let batch = 0; batch < BATCHES; batch++) {
      await post(`${url}/ratings`, { ratings: Array.from({ length: BATCH_RATINGS }, rating) });
    }
  });
  return {
    measure: 'Accepted into SQLite, in batches of 1,000 from one client',
    value: (BATCHES * BATCH_RATINGS) / seconds,
    unit: 'ratings/s',
    atLeast: 20_000,
  };
}

async function* replayed(
  empty: Server,
  full: Server,
  queries: RandomQueries,
): AsyncIterable<Figure> {
  const measure = 'Ready with a million ratings in the log';
  yield { measure, value: full.secondsToReady, unit: 's', atMost: 10 };
  const started = performance.now();
  yield* await readsOf(empty, full, queries, 'just after the start', 10);
  // This query waits for the sweep of the changed users.
  await post(`${full.url}/reverse-nn`, { movieId: queries.movie(), nearest: 1 });
  const value = (performance.now() - started) / 1000;
  yield { measure: 'Changed users swept, after being ready', value, unit: 's' };
  await readsOf(empty, full, queries);
  yield* await readsOf(empty, full, queries, 'after the sweep');
  yield { measure: 'Memory with that log', value: await residentGiB(full), unit: 'GiB' };
}

/** The two services take turns, so that a noisy moment hits both alike. */
async function readsOf(
  empty: Server,
  full: Server,
  { user, movie }: RandomQueries,
  when = 'warming up',
  topUsersTimes = 2,
): Promise<Figure[]> {
  const bodies = {
    '/recommend': () => ({ userId: user() }),
    '/predict': () => ({ pairs: [{ userId: user(), movieId: movie() }] }),
    '/top-users': () => ({ movieId: movie() }),
  };
  const figures: Figure[] = [];
  for (const [path, body] of Object.entries(bodies)) {
    const found: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, { url }] of [empty, full].entries()) {
        found[i].push(...(await latencies({ url: url + path, body }, READS_PER_ROUND)));
      }
    }
    const [without, value] = found.map(median);
    const measure = `${path} ${when}, median (empty log: ${without.toFixed(2)})`;
    figures.push({
      measure,
      value,
      unit: 'ms',
      atMost: (path === '/top-users' ? topUsersTimes : 2) * without,
    });
  }
  return figures;
}

async function* rollOvers(
  usher: Server,
  store: ModelStore,
  { user }: RandomQueries,
): AsyncIterable<Figure> {
  const traffic = { url: `${usher.url}/recommend`, body: () => ({ userId: user() }) };
  await latencies(traffic, 5000);
  const before = await residentGiB(usher);
  const seconds: number[] = [];
  let slowest = 0;
  for (let done = 1; done <= ROLL_OVERS; done++) {
    await store.switchTo(() => Promise.resolve(VERSIONS[done % 2]));
    const started = performance.now();
    while ((await loadsOf(usher)) <= done) {
      if (performance.now() - started > 60_000) throw new Error('The service did not roll over.');
      slowest = Math.max(slowest, ...(await latencies(traffic, 100)));
    }
    seconds.push((performance.now() - started) / 1000);
  }
  const value = Math.max(...seconds);
  yield { measure: 'Slowest of ten roll-overs under load', value, unit: 's', atMost: 5 };
  yield { measure: 'Slowest request meanwhile; none failed', value: slowest, unit: 'ms' };
  await setTimeout(6000);
  yield { measure: 'Memory before them', value: before, unit: 'GiB' };
  const after = await residentGiB(usher);
  yield { measure: 'Memory after them', value: after, unit: 'GiB', atMost: 1.15 * before };
}

async function loadsOf({ url }: Server): Promise<number> {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  return Number(/^usher_model_loads_total\{result="success"\} (\d+)/m.exec(metrics)?.[1]);
}
