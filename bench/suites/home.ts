import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { seededRandom } from '../../common/random.js';
import { openModel } from '../../library/index.js';
import { VISIT_GAP } from '../../models/ratings/order.js';
import { type Figure, median, secondsOf } from '../support/figures.js';
import { runNode, startServer, USHER } from '../support/processes.js';
import { call } from '../support/running.js';
import { benchPath, joinedData, trainedStore } from '../support/workspace.js';

const HELD_OUT = 0.25;
/** As in `--split visits`. */
const LEAST_EARLIER = 5;
const REQUESTS = { warming: 500, timed: 3000 };

/** Trains on the earlier ratings, and sends the others as they came. A page is made before each visit. */
export async function* homeAccuracy(): AsyncIterable<Figure> {
  const folder = benchPath('home');
  const [data, store] = [join(folder, 'data'), join(folder, 'model')];
  await rm(folder, { recursive: true, force: true });
  await cp(await joinedData('ml-latest-small', 'film-details'), data, {
    recursive: true,
    filter: (path) => !/(ratings|tags)\.csv$/.test(path),
  });
  const [header, ...lines] = (
    await readFile(join(await joinedData('ml-latest-small', 'film-details'), 'ratings.csv'), 'utf8')
  )
    .trim()
    .split('\n');
  const all = lines.map((line) => line.split(',').map(Number)).sort((a, b) => a[3] - b[3]);
  const earlier = all.splice(0, Math.round((1 - HELD_OUT) * all.length));
  await writeFile(join(data, 'ratings.csv'), [header, ...earlier, ''].join('\n'));
  await runNode(USHER, 'train', '--data', data, '--out', store);
  const model = await openModel(store, { ratingsLog: join(folder, 'ratings.db') });
  const users = new Map<number, { count: number; time: number }>();
  const note = (userId: number, time: number): unknown =>
    users.set(userId, { count: (users.get(userId)?.count ?? 0) + 1, time });
  for (const [userId, , , time] of earlier) note(userId, time);
  const hits = { page: 0, list: 0, visits: 0 };
  const unsent: number[][] = [];
  // The service goes by the clock, so that is set to each visit.
  const clock = Date.now;
  try {
    for (const row of all) {
      const [userId, movieId, , time] = row;
      const { count = 0, time: last = 0 } = users.get(userId) ?? {};
      if (count >= LEAST_EARLIER && time - last > VISIT_GAP) {
        Date.now = () => 1000 * time;
        await model.addEvents({
          events: unsent.splice(0).map(([user, movie, value, timestamp]) => ({
            type: 'rate',
            userId: user,
            movieId: movie,
            value,
            timestamp,
          })),
        });
        const page = (await model.home({ userId })).rows.flatMap(({ items }) => items);
        const { items } = await model.recommend({ userId, n: page.length });
        hits.page += Number(page.some((item) => item.movieId === movieId));
        hits.list += Number(items.some((item) => item.movieId === movieId));
        hits.visits++;
      }
      unsent.push(row);
      note(userId, time);
    }
  } finally {
    Date.now = clock;
    await model.close();
  }
  yield { measure: 'Visits', value: hits.visits, unit: '' };
  yield {
    measure: 'Those that start with a film from the page',
    value: (100 * hits.page) / hits.visits,
    unit: '%',
  };
  yield {
    measure: 'The same for a plain list of the same length',
    value: (100 * hits.list) / hits.visits,
    unit: '%',
  };
  yield {
    measure: 'The page against the list',
    value: hits.page / hits.list,
    unit: '×',
    atLeast: 0.9,
  };
}

/** The two routes take turns, each for other users. */
export async function* homeSpeed(): AsyncIterable<Figure> {
  await using service = await startServer(
    USHER,
    'serve',
    '--model',
    await trainedStore(1),
    '--port=0',
  );
  const { counts } = await call<{ counts: { users: number } }>(`${service.url}/model`);
  const random = seededRandom(1);
  const seconds = { recommend: [] as number[], home: [] as number[] };
  for (let turn = -REQUESTS.warming; turn < REQUESTS.timed; turn++) {
    for (const route of ['recommend', 'home'] as const) {
      const userId = 1 + Math.floor(random() * counts.users);
      const taken = await secondsOf(() => call(`${service.url}/${route}`, { userId }));
      if (turn >= 0) seconds[route].push(taken);
    }
  }
  yield {
    measure: 'Median time of /recommend',
    value: 1000 * median(seconds.recommend),
    unit: 'ms',
  };
  yield { measure: 'Median time of /home', value: 1000 * median(seconds.home), unit: 'ms' };
  yield {
    measure: '/home against /recommend',
    value: median(seconds.home) / median(seconds.recommend),
    unit: '×',
    atMost: 5,
  };
}
