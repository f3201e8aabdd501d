import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compactLog } from '../../../library/index.js';
import { afterMarking, NO_MARK } from '../../../models/events/mark.js';
import { afterSeeing, KIND, type Seen } from '../../../models/events/seen.js';
import { withLog } from '../../../services/ratings/open-log.js';
import { indexes } from '../../support/numbers.js';
import type { Replica } from '../../support/replica.js';
import { DAY, now, smallData, smallService } from '../../support/small-service.js';

const event = (userId: unknown, movieId: unknown, type: string, timestamp?: number, more = {}) => ({
  userId,
  movieId,
  type,
  timestamp,
  ...more,
});

/** Runs a check after the events, after a compaction, after a training, and after the events have come again. */
async function expectEverywhere(
  { log, train, serve }: Awaited<ReturnType<typeof smallService>>,
  events: object[],
  check: (api: Replica) => Promise<void>,
) {
  const api = await serve();
  await api.post('/events', { events });
  await check(api);
  await compactLog(log);
  await check(await serve());
  await train();
  const trained = await serve();
  await check(trained);
  await trained.post('/events', { events: events.toReversed() });
  await check(trained);
}

it('lets the latest timestamp win over a back-fill, whether that is in the files or the log', async () => {
  const { rows, files } = smallData();
  const [userId, movieId, rating] = rows[0];
  const [today, old] = [now() - 5, now() - 730 * DAY];
  const events = [
    event('ann', 1, 'like', today),
    event('ann', 1, 'dislike', old),
    event('ann', 1, 'rate', old + 1, { value: 2 }),
    event('ann', 1, 'rate', old, { value: 1 }),
    event(userId, movieId, 'rate', old, { value: 1 + (rating % 5) }),
    event(userId, movieId, 'dislike', old),
  ];
  await expectEverywhere(await smallService(files()), events, async ({ get }) => {
    expect(await get('/users/ann')).toMatchObject({
      avgRating: 2,
      events: [{ type: 'like', timestamp: today }],
    });
    const { history, events: others } = await get(`/users/${userId}`);
    expect([history, others]).toEqual([
      expect.arrayContaining([expect.objectContaining({ movieId, rating })]),
      [],
    ]);
  });
});

it.each([
  ['yesterday', now() - DAY],
  ['years ago', 1.5e9],
])('counts old watches at their own time in the trend, with files that end %s', async (_, end) => {
  const small = await smallService(smallData({ end }).files());
  const watches = (count: number, movieId: number, timestamp: number) =>
    indexes(count).map((user) => event(`u${user}`, movieId, 'watch', timestamp));
  const events = [...watches(300, 41, now() - 700 * DAY), ...watches(10, 42, now() - 5)];
  await expectEverywhere(small, events, async ({ post }) => {
    const { items } = await post('/recommend', { userId: 'stranger', n: 45 });
    const scoreOf = (id: number) =>
      items.find(({ movieId }: { movieId: number }) => movieId === id).score;
    expect(scoreOf(41)).toBeCloseTo((300 * Math.exp(-700 / 365)) / Math.sqrt(365), 0);
    expect(items.slice(0, 5).map(({ movieId }: { movieId: number }) => movieId)).toSatisfy(
      (top: number[]) => top[0] === 42 && !top.includes(41),
    );
  });
});

it('takes a time in the future for the time of arrival, in a write, an older log and a file', async () => {
  const { rows, files } = smallData();
  const latest = Math.max(...rows.map((row) => row[3]));
  const { log, serve } = await smallService(files([...rows, ['filed', 1, 4, 4.1e9]]));
  const api = await serve();
  await api.post('/events', {
    events: [event('sent', 1, 'like', 4.1e9), event('older', 1, 'like', 1e9)],
  });
  await withLog(log, ({ database }) =>
    database.rows(
      "UPDATE usher_batches SET ratings = replace(ratings, ',1000000000,', ',4100000000,')",
    ),
  );
  await compactLog(log);
  const { get, send } = await serve();
  expect((await get('/users/filed')).history).toMatchObject([{ timestamp: latest }]);
  for (const user of ['sent', 'older']) {
    expect((await get(`/users/${user}`)).events).toMatchObject([
      { timestamp: expect.closeTo(now(), -2) },
    ]);
    await send([user, 1, 'dislike']);
    expect((await get(`/users/${user}`)).events).toMatchObject([{ type: 'dislike' }]);
  }
});

it('counts a showing once however often it is sent, and for 30 days', async () => {
  const shown = (movieId: number, timestamp?: number, list?: string) =>
    event('ann', movieId, 'shown', timestamp, { recommendationId: list });
  const at = now() - 5;
  const events = [
    ...[41, 42, 43, 44, 45].map((movieId) => event('bob', movieId, 'watch', at)),
    ...indexes(4).flatMap((i) => [
      shown(41, at, 'one'),
      shown(42, undefined, 'one'),
      shown(43, at, `list ${i}`),
      shown(44, at - i, 'one'),
      shown(45, at - 31 * DAY - i),
    ]),
  ];
  await expectEverywhere(await smallService(), events, async ({ post }) => {
    const { items } = await post('/recommend', { userId: 'ann', movieIds: [41, 42, 43, 44, 45] });
    const shares = items.map(({ movieId, score }: Record<string, number>) => [
      movieId,
      score / items[0].score,
    ]);
    expect(Object.fromEntries(shares)).toEqual({ 41: 1, 42: 1, 43: 0.25, 44: 0.25, 45: 1 });
  });
});

it('drops what is dated before an erasure, a forgetting or a deletion, and arrives after it', async () => {
  const small = await smallService();
  const api = await small.serve();
  for (const path of ['/users/7', '/users/ann/movies/1', '/movies/2']) await api.remove(path);
  await api.put({ movieId: 2 });
  const late = now() - 60;
  const events = [
    event(7, 1, 'like', late),
    ...[1, 2, 3].map((movie) => event('ann', movie, 'like', late)),
  ];
  await expectEverywhere(small, events, async ({ get, status }) => {
    expect(await status('/users/7')).toBe(404);
    expect((await get('/users/ann')).events).toMatchObject([{ movieId: 3 }]);
  });
});

it('reaches the same state from any order and any repeats of events with different times', () => {
  const types = fc.constantFrom(
    'rate',
    'like',
    'dislike',
    'watch',
    'click',
    'dismiss',
    'shown',
    'shown',
  );
  const stateOf = (events: [string, number][]) => {
    let [seen, mark]: [Seen | undefined, typeof NO_MARK] = [undefined, NO_MARK];
    for (const [type, time] of events) {
      if (['click', 'dismiss', 'shown'].includes(type))
        mark = afterMarking(mark, type, { timestamp: time });
      else
        seen = afterSeeing(seen, { kind: KIND[type], value: type === 'rate' ? time : NaN, time });
    }
    return [seen, mark];
  };
  const cases = fc.array(types, { maxLength: 40, size: 'max' }).chain((some) => {
    const inTime = some.map((type, at): [string, number] => [type, at + 1]);
    const twice = [...inTime, ...inTime];
    return fc.tuple(fc.constant(inTime), fc.shuffledSubarray(twice, { minLength: twice.length }));
  });
  fc.assert(
    fc.property(
      cases,
      ([inTime, shuffled]) => void expect(stateOf(shuffled)).toEqual(stateOf(inTime)),
    ),
  );
});
