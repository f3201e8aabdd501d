import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { openLog } from '../../services/ratings/open-log.js';
import { files } from './cinema.js';
import { batch, type Client, clientOf, SOON, underLoad } from './client.js';
import { expectClose, indexes } from './numbers.js';
import { type LogKind, readAll } from './ratings-log-contract.js';
import { lacks, realData } from './real-data.js';
import { runsLong } from './long.js';
import { scratch } from './scratch.js';
import { train } from './trained.js';
import { usher, usherServe } from './usher.js';

const KILLS = runsLong ? 20 : 6;
const BATCH_SIZE = 200;

const linesOf = (name: string) => readFileSync(realData('piped', name), 'utf8').trim().split('\n');

/** Compares every movie's average, and the keyword averages, with the published ones. */
async function expectUpdatedAverages(client: Client) {
  const byTitle = (a: [string, number], b: [string, number]) =>
    a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : a[1] - b[1];
  const published = linesOf('medium-averages-updated.csv').map((line): [string, number] => {
    const bar = line.lastIndexOf('|');
    return [line.slice(0, bar).trim(), Number(line.slice(bar + 1))];
  });
  const waiting = linesOf('medium/movies.csv').map((line) => line.split('|')[0]);
  const served: [string, number][] = [];
  await Promise.all(
    indexes(8).map(async () => {
      while (waiting.length > 0) {
        const { title, avgRating } = await client.get(`/movies/${waiting.pop()}`);
        served.push([title, avgRating]);
      }
    }),
  );
  const [actual, expected] = [served, published].map((rows) => rows.sort(byTitle));
  expect(actual.map(([title]) => title)).toEqual(expected.map(([title]) => title));
  expectClose(
    actual.map(([, average]) => average),
    expected.map(([, average]) => average),
    1e-9,
  );

  const { medium, tolerance } = JSON.parse(linesOf('expected.json').join(''));
  for (const { keywords, expected } of medium.keywordAveragesAfterUpdates) {
    const { average } = await client.get(`/keywords/average?keyword=${keywords.join('&keyword=')}`);
    expectClose([average], [expected], tolerance);
  }
}

/** What a running service must keep, on any log. */
export function durabilityContract(name: string, { newLocation }: Pick<LogKind, 'newLocation'>) {
  const start = async (store: string, log: string) => {
    const service = await usherServe([
      '--model',
      store,
      '--ratings-log',
      log,
      '--log-level',
      'warn',
    ]);
    return { ...service, client: clientOf(service.url) };
  };

  describe(`a service on ${name}`, () => {
    it.skipIf(!runsLong || lacks('piped'))(
      'gives the published averages after the updates, a kill -9 and a retraining',
      async () => {
        const [store, log] = [scratch(), await newLocation()];
        const retrain = async () => {
          const data = ['--data', realData('piped/medium'), '--out', store, '--ratings-log', log];
          const run = await usher(['train', ...data, '--algorithms=popular', '--no-reports']);
          expect(run.code, run.stderr).toBe(0);
        };
        await retrain();
        const first = await start(store, log);
        const updates = linesOf('medium-updates.csv').map((line) => {
          const [user, movie, , rating, time] = line.split('|').map(Number);
          return [user, movie, rating, time] as const;
        });
        for (let at = 0; at < updates.length; at += 1000) {
          await first.client.post('/ratings', batch(...updates.slice(at, at + 1000)));
        }
        await expectUpdatedAverages(first.client);

        await first.stop('SIGKILL');
        const { client, stop } = await start(store, log);
        await expectUpdatedAverages(client);

        await retrain();
        await expect.poll(client.version, SOON).toMatch(/^000002/);
        expect((await client.get('/model')).ratingsLog.position).toBe(updates.length);
        await expectUpdatedAverages(client);
        await stop();
      },
    );

    it(`loses no acknowledged rating and keeps no half batch through ${KILLS} kill -9`, async () => {
      const [store, location] = [await train(files), await newLocation()];
      const random = seededRandom(Number(process.env.USHER_TEST_SEED ?? 1));
      const acknowledged: string[] = [];
      let sent = 0;
      for (let kills = 0; kills < KILLS; kills++) {
        const { client, stop } = await start(store, location);
        const write = async () => {
          const user = `writer ${sent++}`;
          const rows = indexes(BATCH_SIZE).map((i) => [user, `new-${i}`, 4] as const);
          await client.post('/ratings', batch(...rows));
          acknowledged.push(user);
        };
        await write();
        const load = underLoad([write, write, write, write]);
        await setTimeout(100 * random());
        await stop('SIGKILL');
        for (const { code } of await load.stop()) expect(code).toMatch(/^E(CONN|PIPE)/);
      }

      const { client, stop } = await start(store, location);
      const log = await openLog(location);
      const { batches } = await readAll(log);
      await log.close();
      const stored = new Set(batches.map(([{ userId }]) => userId));
      expect(acknowledged.length).toBeGreaterThan(KILLS);
      expect(acknowledged.filter((user) => !stored.has(user))).toEqual([]);
      expect(batches.map(({ length }) => length)).toEqual([...stored].map(() => BATCH_SIZE));
      for (const i of indexes(BATCH_SIZE))
        expect(await client.countOf(`new-${i}`)).toBe(stored.size);
      await stop();
    });

    it('shows a write at once where it was acknowledged, and then on another replica', async () => {
      const [store, log] = [await train(files), await newLocation()];
      const replicas = await Promise.all([start(store, log), start(store, log)]);
      await Promise.all(
        indexes(40).map(async (i) => {
          const { client } = replicas[i % 2];
          await client.post('/ratings', batch([i, `own-${i}`, 5], [i, 'shared', 2]));
          expect(await client.countOf(`own-${i}`)).toBe(1);
        }),
      );
      await replicas[0].client.post('/ratings', batch(['last', 'shared', 2]));
      await expect.poll(() => replicas[1].client.countOf('shared'), SOON).toBe(41);
      await Promise.all(replicas.map(({ stop }) => stop()));
    });
  });
}
