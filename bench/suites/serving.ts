import { packagePath } from '../../common/package-path.js';
import type { Figure } from '../support/figures.js';
import { latencies, medianLatency, ratesInTurn } from '../support/load.js';
import { residentGiB, startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { trainedStore } from '../support/workspace.js';

const SCANS = 200;

export async function* serving(): AsyncIterable<Figure> {
  const store = await trainedStore(1);
  const { user, movie, tags } = await randomQueries(store);
  await using usher = await startServer(USHER, 'serve', '--model', store, '--port', '0');
  yield { measure: 'Service ready at scale 1', value: usher.secondsToReady, unit: 's', atMost: 3 };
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
    latencies(everyone, 2 * SCANS),
  ]);
  yield {
    measure: '/recommend beside unbroken /reverse-nn scans, median',
    value: beside,
    unit: 'ms',
  };
}
