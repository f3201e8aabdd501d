import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { compactLog, train as trainWithLog } from '../../library/index.js';
import { withLog } from '../../services/ratings/open-log.js';
import { files, ratings as everyRating } from './cinema.js';
import { indexes } from './numbers.js';
import { runsLong } from './long.js';
import { checkRandomOperations } from './random-operations.js';
import { type LogKind, readAll } from './ratings-log-contract.js';
import { moviesOf, type Replica, replicaOf, usersOf } from './replica.js';
import { scratch } from './scratch.js';
import { ratingsCsv, train } from './trained.js';
import { startUsher, usher } from './usher.js';

export interface InspectedLog extends LogKind {
  /** All the text that the log holds, however it is kept. */
  contents(location: string): string | Promise<string>;
  /** The first cell of each row of a query. */
  query(location: string, sql: string): unknown[] | Promise<unknown[]>;
}

const SEED = Number(process.env.USHER_TEST_SEED ?? 1);
const ALL = { n: 1000 };

/** Most tests train again, which is quick with a few of the users. */
const ratings = everyRating.filter(({ userId }) => Number(userId) <= 40);
const FEW_USERS = {
  ...files,
  'ratings.csv': ratingsCsv(ratings.map((r) => [r.userId, r.movieId, r.rating, r.timestamp])),
  'tags.csv': 'userId,movieId,tag\n7,1,only-his-tag\n8,1,slow\n',
};

/** What events, the catalogue and erasure must do, on any log. */
export function eventsContract(name: string, kind: InspectedLog) {
  describe(`events and the catalogue on ${name}`, () => {
    async function start(given: Record<string, string> = FEW_USERS, algorithms?: ['popular']) {
      const [data, store, log] = [scratch(given), await train(given), await kind.newLocation()];
      const quickly = { rank: 8, tune: false, threads: 1, algorithms };
      const replica = async () => {
        const started = await replicaOf(store, log);
        onTestFinished(() => started.close());
        return started;
      };
      const retrain = (reports = false) =>
        trainWithLog({ data, out: store, ratingsLog: log, ...quickly, reports });
      /** Runs a check on this service, and on those that follow a restart, a compaction, a training and a rollback. */
      const everywhere = async (check: (one: Replica) => Promise<void>) => {
        await check(api);
        await check(await replica());
        await compactLog(log);
        await check(await replica());
        await retrain();
        await check(await replica());
        expect((await usher(['models', 'rollback', '--model', store])).code).toBe(0);
        await check(await replica());
      };
      const api = await replica();
      return { api, log, replica, retrain, everywhere };
    }

    it('lets a rating stand after a watch, and a dismissal after a click', async () => {
      const { api, everywhere } = await start();
      const { movieId, rating } = ratings[0];
      await api.send(
        [1, movieId, 'watch'],
        ['ann', 4, 'rate', 5],
        ['ann', 4, 'watch'],
        ['ann', 8, 'dismiss'],
        ['ann', 8, 'click'],
        ['ann', 12, 'click'],
        ['ann', 16, 'watch', 0.05],
      );
      await everywhere(async ({ get, list }) => {
        expect((await get('/users/1')).history).toContainEqual(
          expect.objectContaining({ movieId, rating }),
        );
        expect(await get('/users/ann')).toMatchObject({ ratings: 1, avgRating: 5 });
        const offered = await list({ userId: 'ann', includeSeen: true, ...ALL });
        expect([4, 8, 12, 16].filter((movie) => offered.includes(movie))).toEqual([4, 12, 16]);
        expect(await list({ userId: 'ann', movieIds: [4, 8, 16] })).toEqual([16]);
      });
    });

    it('counts the events of a movie that is added only later', async () => {
      const { api, everywhere } = await start();
      await api.send([1, 'late', 'rate', 4], [2, 'late', 'watch'], [3, 'late', 'dismiss']);
      expect(await api.list({ userId: 4, movieIds: ['late'] })).toEqual([]);
      await api.put({ movieId: 'late', title: 'Late Arrival (2027)', tags: ['mood 1'] });
      await everywhere(async ({ get, list }) => {
        expect(await get('/movies/late')).toMatchObject({ year: 2027, ratings: 1, avgRating: 4 });
        const offered = await Promise.all(
          [1, 2, 3, 4].map((userId) => list({ userId, movieIds: ['late'] })),
        );
        expect(offered).toEqual([[], [], [], ['late']]);
      });
    });

    it('keeps what is hidden, deleted or erased so', async () => {
      const { api, everywhere } = await start();
      await api.put({ movieId: 4, available: false });
      for (const path of ['/movies/8', '/users/7']) await api.remove(path);
      await api.send([1, 8, 'rate', 5]);
      const count = ratings.filter(({ userId, movieId }) => movieId === 4 && userId !== 7).length;
      await everywhere(async ({ get, post, list, status }) => {
        expect([await status('/movies/8'), await status('/users/7')]).toEqual([404, 404]);
        expect(await get('/movies/4')).toMatchObject({ available: false, ratings: count });
        expect(usersOf(await post('/top-users', { movieId: 4 }))).toHaveLength(10);
        const lists = [
          moviesOf((await post('/lookup', { queries: [['comedy']], minJaccard: 0.1 })).results[0]),
          moviesOf(await get('/movies?q=picture&n=200')),
        ];
        for (const by of ['best', 'tags', 'ratings', 'keywords'])
          lists.push(moviesOf(await get(`/movies/12/similar?by=${by}&n=20`)));
        for (const { name } of (await get('/model')).algorithms)
          lists.push(await list({ userId: 4, includeSeen: true, algorithm: name, ...ALL }));
        expect(Math.min(...lists.map(({ length }) => length))).toBe(20);
        expect(lists.flat().filter((movie) => movie === 4 || movie === 8)).toEqual([]);
      });
    });

    it('counts only the new events of an erased user who comes back', async () => {
      const { api, everywhere } = await start();
      await api.send([7, 1, 'dismiss'], [7, 2, 'like']);
      await api.remove('/users/7');
      await api.send([7, 3, 'rate', 2]);
      await everywhere(async ({ get }) => {
        expect(await get('/users/7')).toMatchObject({
          history: [{ movieId: 3, rating: 2 }],
          events: [],
          topTags: [],
        });
      });
    });

    it('fills the stored tables and the graph without the erased users', async () => {
      const { api, everywhere } = await start(files, ['popular']);
      const before = usersOf(await api.post('/top-users', { movieId: 1, k: 103 }));
      const near = usersOf(await api.get('/users/9/similar?k=3'));
      const erased = [...before.slice(0, 3), ...near].filter((user) => user !== 9);
      for (const user of erased) await api.remove(`/users/${user}`);
      const expected = before.filter((user) => !erased.includes(user));
      await everywhere(async ({ get, post }) => {
        const top = usersOf(await post('/top-users', { movieId: 1, k: 100 }));
        expect([top.length, top.slice(0, 90)]).toEqual([100, expected.slice(0, 90)]);
        const similar = usersOf(await get('/users/9/similar'));
        expect(similar).toHaveLength(10);
        const matched = [{}, { nearest: 20 }].map(async (more) =>
          usersOf(await post('/reverse-nn', { movieId: 1, limit: 1000, ...more })),
        );
        expect(
          [similar, ...(await Promise.all(matched))].flat().filter((user) => erased.includes(user)),
        ).toEqual([]);
      });
    });

    it('leaves nothing of an erased user in the log, the next model or its reports', async () => {
      const { api, log, replica, retrain } = await start();
      const events = indexes(3000).map((at) => ({
        userId: at % 3 ? 1 : 'secret-name',
        movieId: `m${at}`,
        type: 'click',
      }));
      await api.http
        .post('/events')
        .set('Idempotency-Key', 'secret-name-1')
        .send({ events })
        .expect(200);
      await api.send(['secret-name', 1, 'rate', 5]);
      for (const path of ['/users/secret-name/movies/2', '/users/secret-name', '/users/7'])
        await api.remove(path);
      const exported = await usher(['log', 'export', '--ratings-log', log]);
      expect(exported.stdout.trim().split('\n')).toHaveLength(2002);
      expect(exported.stdout).not.toContain('secret');
      expect(await kind.contents(log)).toContain('secret-name');

      expect((await usher(['log', 'compact', '--ratings-log', log])).stdout).toContain(
        '3,004 before, and 2,002 now',
      );
      expect(await kind.contents(log)).not.toContain('secret');
      // A late retry must not bring the events back.
      await api.http
        .post('/events')
        .set('Idempotency-Key', 'secret-name-1')
        .send({ events })
        .expect(200);
      expect(await api.status('/users/secret-name')).toBe(404);

      const { counts } = await retrain(true);
      expect(counts).toMatchObject({
        users: 39,
        ratings: ratings.filter(({ userId }) => userId !== 7).length,
      });
      const { get } = await replica();
      const pages = await Promise.all(
        (await get('/reports')).reports.map(({ name }: { name: string }) =>
          get(`/reports/${name}?limit=10000`),
        ),
      );
      expect(JSON.stringify(pages)).toContain('slow');
      expect(JSON.stringify(pages)).not.toMatch(/only-his-tag|"userId":7[,}]/);
    });

    it('loses nothing to compactions that run beside writes, or are killed', async () => {
      const { api, log, replica } = await start();
      const other = await replica();
      const round = (number: number) =>
        indexes(2000).map(
          (at) => [`u${at % 50}`, `m${Math.floor(at / 50)}`, 'rate', 1 + (number % 5)] as const,
        );
      let rounds = 0;
      while (rounds < 30) await api.send(...round(rounds++));
      for (const wait of [0, 10, undefined]) {
        const compaction = startUsher(['log', 'compact', '--ratings-log', log]);
        let hasEnded = false;
        void compaction.ended.then(() => (hasEnded = true));
        // The kills follow the first rewritten batch.
        const killed = (async () => {
          while (
            !hasEnded &&
            (await kind.query(log, 'SELECT 1 FROM usher_batches WHERE start = 0')).length > 0
          )
            await setTimeout(2);
          if (wait !== undefined) await setTimeout(5 * wait).then(() => compaction.stop('SIGKILL'));
        })();
        for (let sent = 0; !hasEnded && sent < 200; sent++) {
          await other.send([`w${rounds}`, 'once', 'rate', 3], ...round(rounds++).slice(0, 50));
          expect((await other.get('/movies/m0')).ratings).toBe(50);
        }
        await killed;
        if (wait === undefined) expect((await compaction.ended).code).toBe(0);
      }
      await api.catchUp();
      for (const { get } of [api, await replica()]) {
        expect(await get('/movies/once')).toMatchObject({ ratings: rounds - 30 });
        expect(await get('/movies/m0')).toMatchObject({
          ratings: 50,
          avgRating: 1 + ((rounds - 1) % 5),
        });
        expect(await get('/movies/m39')).toMatchObject({ ratings: 50, avgRating: 5 });
      }
      expect(await compactLog(log)).toMatchObject({ after: 2000 + rounds - 30 });
      expect((await withLog(log, readAll)).end.position).toBe(60_000 + 51 * (rounds - 30));
    });

    it('raises format 1 with the first write, and still knows its plain keys', async () => {
      const { api, log } = await start();
      const format = () => kind.query(log, 'SELECT format FROM usher_log');
      const rate = (key: string, rating: number) =>
        api.http
          .post('/ratings')
          .set('Idempotency-Key', key)
          .send({ ratings: [{ userId: 'ann', movieId: 1, rating }] })
          .expect(200);
      expect(await format()).toEqual([3]);
      await rate('early', 2);
      await kind.query(log, 'UPDATE usher_log SET format = 1 RETURNING 1');
      await kind.query(
        log,
        "UPDATE usher_batches SET idempotency_key = 'early' WHERE start = 0 RETURNING 1",
      );
      await rate('late', 5);
      await rate('early', 2);
      expect(await api.get('/users/ann')).toMatchObject({ avgRating: 5 });
      expect(await format()).toEqual([3]);
      expect(await kind.contents(log)).not.toContain('late');
    });

    it.each(runsLong ? [SEED, SEED + 1] : [SEED])(
      'agrees with a plain model through random operations, from seed %i',
      async (seed) => {
        await checkRandomOperations(await kind.newLocation(), seed);
      },
    );
  });
}
