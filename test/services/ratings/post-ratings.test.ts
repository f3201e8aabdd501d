import { join } from 'node:path';
import Database from 'better-sqlite3';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { isLoopback } from '../../../services/api/access.js';
import { LIMITS } from '../../../services/api/limits.js';
import { type ServiceSettings, startService } from '../../../services/runtime/service.js';
import { asTags, files, ratings, vectors } from '../../support/cinema.js';
import { batch, clientOf, SOON } from '../../support/client.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';

async function start(settings: Partial<ServiceSettings> = {}) {
  const ratingsLog = join(scratch(), 'ratings.db');
  const logger = pino({ level: 'silent' });
  const model = await train(files);
  const options = { model, host: '127.0.0.1', port: 0, ratingsLog, logger, ...settings };
  const service = await startService(options);
  onTestFinished(() => service.stop());
  return { ...clientOf(service.url, { keepAlive: false }), ratingsLog };
}

it('shows a rating at once in the history, the recommendations and the audience', async () => {
  const { get, post, metric } = await start();
  const [{ movieId }] = (await post('/recommend', { userId: 5 })).items;
  const before = Math.floor(Date.now() / 1000);
  const accepted = await post('/ratings', batch(['5', movieId, 1], ['a\0b', 3, 5, 77]));
  expect(accepted).toEqual({ accepted: 2 });

  const [latest] = (await get('/users/5')).history;
  expect(latest).toMatchObject({ movieId, rating: 1 });
  expect(latest.timestamp).toBeGreaterThanOrEqual(before);
  expect(latest.timestamp).toBeLessThanOrEqual(Date.now() / 1000);
  const { items } = await post('/recommend', { userId: 5, n: 1000 });
  expect(items).not.toContainEqual(expect.objectContaining({ movieId }));
  for (const target of [{ movieId: 3 }, { tags: asTags(vectors.get(3)!) }]) {
    expect((await post('/top-users', target)).users[0].userId).toBe('a\0b');
  }
  expect(await metric('usher_ratings_accepted_total')).toBe(2);
  expect(await metric('usher_ratings_log_lag_seconds')).toBeGreaterThan(0);
});

it('counts a re-rating, and a retry, once', async () => {
  const { post, get, countOf } = await start();
  const [{ userId, movieId }] = ratings;
  const count = await countOf(movieId);
  const again = batch([userId, movieId, 2, 1.7e9 + 1], [userId, movieId, 1, 1.7e9]);
  for (const body of [again, again]) await post('/ratings', body);
  expect(await countOf(movieId)).toBe(count);
  expect((await get(`/users/${userId}`)).history[0]).toMatchObject({ movieId, rating: 2 });
});

it('lets no late retry with a key undo a newer rating', async () => {
  const { post, get, send, metric } = await start();
  const key = { 'Idempotency-Key': 'first' };
  await post('/ratings', batch(['new', 1, 2]), key);
  await post('/ratings', batch(['new', 1, 5]));
  expect(await post('/ratings', batch(['new', 1, 2]), key)).toEqual({ accepted: 1 });
  expect((await get('/users/new')).avgRating).toBe(5);
  expect(await metric('usher_ratings_accepted_total')).toBe(2);
  expect((await send('/ratings', batch(['new', 1, 3]), key)).status).toBe(422);
  expect((await send('/ratings', batch(), { 'Idempotency-Key': 'a b' })).status).toBe(400);
});

it('stores nothing of a batch with one bad rating, and names the field', async () => {
  const { send, countOf } = await start();
  const good = { userId: 1, movieId: 'new', rating: 3 };
  for (const bad of [
    { rating: 5.5 },
    { rating: 0.5 },
    { rating: '3' },
    { timestamp: 1_700_000_000_000 },
    { timestamp: -1 },
    { timestamp: 1.5 },
    { userId: 'half \ud83c' },
    { movieId: '' },
    { stars: 3 },
  ]) {
    const { text } = await send('/ratings', { ratings: [good, { ...good, ...bad }] });
    const field = `ratings[1].${Object.keys(bad)[0]}`;
    expect(JSON.parse(text)).toMatchObject({ status: 400, field });
  }
  const tooMany = { ratings: indexes(LIMITS.ratingsPerBatch + 1).map(() => good) };
  expect((await send('/ratings', tooMany)).status).toBe(400);
  expect(await countOf('new')).toBe(0);
});

it('refuses the writes beyond its queue, and goes on reading, while the log is busy', async () => {
  const { status, countOf, ratingsLog } = await start();
  const other = new Database(ratingsLog).exec('BEGIN IMMEDIATE');
  const statuses: number[] = [];
  const writes = indexes(LIMITS.openWrites + 5).map(async (user) =>
    statuses.push(await status('/ratings', batch([user, 'new', 3]))),
  );
  await expect.poll(() => statuses, SOON).toEqual([503, 503, 503, 503, 503]);
  expect(await status('/recommend', { userId: 1 })).toBe(200);
  other.exec('COMMIT').close();
  await Promise.all(writes);
  expect(await countOf('new')).toBe(LIMITS.openWrites);
});

it('says how to enable writes where there is no log', async () => {
  const { send } = await start({ ratingsLog: undefined });
  expect(await send('/ratings', batch([1, 1, 3]))).toEqual({
    status: 403,
    text: expect.stringContaining('--ratings-log'),
  });
});

it("takes no write without the key, or from another site's page", async () => {
  const { send, countOf } = await start();
  const body = batch([1, 'new', 3]);
  expect((await send('/ratings', body, { 'Sec-Fetch-Site': 'cross-site' })).status).toBe(403);
  expect(await countOf('new')).toBe(0);
  expect(await (await start({ apiKey: 'key' })).status('/ratings', body)).toBe(401);
});

it('tells loopback from other addresses', () => {
  const own = ['127.0.0.1', '127.8.0.1', '::1', '::ffff:127.0.0.1'];
  expect([...own, '0.0.0.0', '::', '::10', '192.0.2.1'].filter(isLoopback)).toEqual(own);
});
