import { rmSync } from 'node:fs';
import { packagePath } from '../../common/package-path.js';
import { type Figure, median } from '../support/figures.js';
import { loadSeconds } from '../support/load-time.js';
import { latencies, medianLatency, ratesInTurn, requestsPerSecond } from '../support/load.js';
import {
  proportionalGiB,
  residentGiB,
  runNode,
  type Server,
  startServer,
  USHER,
} from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, trainedStore } from '../support/workspace.js';

const SCANS = 200;

export async function* serving(): AsyncIterable<Figure> {
  const store = await trainedStore(1);
  const { user, movie, tags, userCount } = await randomQueries(store);
  const load = await loadSeconds();
  yield { measure: 'DuckDB loads the files of scale 1', value: load, unit: 's' };
  const start = (): Promise<Server> => startServer(USHER, 'serve', '--model', store, '--port', '0');
  const starts: number[] = [];
  while (starts.length < 3) {
    await using started = await start();
    starts.push(started.secondsToReady);
  }
  yield {
    measure: 'The first start, whose files may not be in memory',
    value: starts[0],
    unit: 's',
  };
  await using usher = await start();
  yield {
    measure: 'Service ready at scale 1, median of three',
    value: median(starts),
    unit: 's',
    atMost: 0.15 * load,
  };
  yield { measure: 'Its memory', value: await residentGiB(usher), unit: 'GiB', atMost: 1.2 };

  await using ceiling = await startServer(packagePath('dist/bench/support/constant-server.js'));
  const recommend = { url: `${usher.url}/recommend`, body: () => ({ userId: user() }) };
  const topUsers = { url: `${usher.url}/top-users`, body: () => ({ movieId: movie() }) };
  const [constant, recommended, matched] = await ratesInTurn([
    { url: `${ceiling.url}/constant`, body: recommend.body },
    recommend,
    topUsers,
  ]);
  const unit = 'requests/s';
  yield { measure: 'An Express route that returns a constant', value: constant, unit };
  yield { measure: '/recommend', value: recommended, unit, atLeast: constant / 2 };
  yield { measure: '/top-users', value: matched, unit, atLeast: constant / 2 };
  yield {
    measure: 'Memory after that load',
    value: await residentGiB(usher),
    unit: 'GiB',
    atMost: 1.2,
  };

  const everyone = { url: `${usher.url}/reverse-nn`, body: () => ({ movieId: movie() }) };
  const scans = {
    '/reverse-nn over all users': everyone,
    '/reverse-nn for a tags vector': { ...everyone, body: () => ({ tags: tags() }) },
    '/reverse-nn with nearest: 10': {
      ...everyone,
      body: () => ({ movieId: movie(), nearest: 10 }),
    },
    '/top-users for a tags vector': { ...topUsers, body: () => ({ tags: tags() }) },
  };
  for (const [name, traffic] of Object.entries(scans)) {
    yield {
      measure: `${name}, median`,
      value: await medianLatency(traffic, SCANS),
      unit: 'ms',
      atMost: 10,
    };
  }

  yield {
    measure: '/recommend alone, median',
    value: await medianLatency(recommend, 1000),
    unit: 'ms',
  };
  const [beside] = await Promise.all([
    medianLatency(recommend, 1000),
    // Without the limit, the answer would come from a table.
    latencies({ ...everyone, body: () => ({ movieId: movie(), minSimilarity: 0.7 }) }, 2 * SCANS),
  ]);
  yield {
    measure: '/recommend beside unbroken /reverse-nn scans, median',
    value: beside,
    unit: 'ms',
  };

  const out = benchPath('all.parquet');
  const { seconds } = await runNode(USHER, 'recommend', '--model', store, '--all', '--out', out);
  rmSync(out);
  yield {
    measure: 'usher recommend --all',
    value: userCount / seconds,
    unit: 'users/s',
    atLeast: 3 * recommended,
  };
}

/** Each service has answered the usual queries, so that its workers hold what they would in use. */
export async function* workers(): AsyncIterable<Figure> {
  const store = await trainedStore(1);
  const { user, movie } = await randomQueries(store);
  const memoryOf = async (count: string): Promise<number> => {
    await using usher = await startServer(
      USHER,
      'serve',
      '--model',
      store,
      '--port',
      '0',
      '--workers',
      count,
    );
    await requestsPerSecond({ url: `${usher.url}/recommend`, body: () => ({ userId: user() }) }, 4);
    await requestsPerSecond(
      { url: `${usher.url}/top-users`, body: () => ({ movieId: movie() }) },
      1,
    );
    return proportionalGiB(usher.pid);
  };
  const one = await memoryOf('1');
  yield { measure: 'Memory of one worker', value: one, unit: 'GiB' };
  yield {
    measure: 'Of four, with shared pages counted once',
    value: await memoryOf('4'),
    unit: 'GiB',
    atMost: 1.6 * one,
  };
}
