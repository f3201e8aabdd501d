import { afterEach, describe, expect, it } from 'vitest';
import { InputError } from '../../common/input-error.js';
import type { UserEvent } from '../../models/events/event-fields.js';
import type { LogPosition } from '../../models/ratings/log-position.js';
import { KeyReusedError, LogMissingError } from '../../services/ratings/log-errors.js';
import { openLog } from '../../services/ratings/open-log.js';
import type { RatingsLog } from '../../services/ratings/ratings-log.js';
import { indexes } from './numbers.js';

export interface LogKind {
  /** A place with no log yet. */
  newLocation(): string | Promise<string>;
  /** Changes a log behind Usher's back. */
  execute(location: string, sql: string): unknown;
}

export async function readAll(log: RatingsLog, after?: LogPosition) {
  const batches: (readonly UserEvent[])[] = [];
  let end = after!;
  let startedOver = false;
  for await (const page of log.pages(after)) {
    batches.push(...(page.batches as UserEvent[][]));
    end = page.end;
    startedOver ||= page.startedOver;
  }
  return { batches, end, startedOver };
}

const ratingsBy = (userId: UserEvent['userId'], count = 1): UserEvent[] =>
  indexes(count).map((movieId) => ({ type: 'rate', userId, movieId, value: 3.7, timestamp: 5 }));

/** What the log must do in any database. */
export function ratingsLogContract(name: string, kind: LogKind) {
  describe(`the ratings log contract: ${name}`, () => {
    const opened: RatingsLog[] = [];
    afterEach(() => Promise.all(opened.splice(0).map((log) => log.close())));

    async function open(location?: string, options?: { create: boolean }) {
      const log = await openLog(location ?? (await kind.newLocation()), options);
      opened.push(log);
      return log;
    }

    it('gives back whole batches in order, over several pages, to another connection', async () => {
      const location = await kind.newLocation();
      const batches = [3, 20_000, 1, 9999, 2].map((size, user) => ratingsBy(user, size));
      const writer = await open(location);
      for (const batch of [...batches, []]) await writer.append(batch);
      const read = await readAll(await open(location));
      expect(read.batches).toEqual(batches);
      expect(read.end.position).toBe(30_005);
    });

    it('reads only what follows a position', async () => {
      const log = await open();
      const start = (await readAll(log)).end;
      await log.append(ratingsBy(1, 2));
      const first = await readAll(log, start);
      await log.append(ratingsBy(2));
      const second = await readAll(log, first.end);
      expect(first).toMatchObject({ batches: [ratingsBy(1, 2)], startedOver: false });
      expect(second).toMatchObject({ batches: [ratingsBy(2)], startedOver: false });
      expect(await readAll(log, second.end)).toEqual({ ...second, batches: [] });
    });

    it('keeps ids and the ends of time as they are', async () => {
      const ids = [
        0,
        -3,
        2 ** 53 - 1,
        '007',
        '1e3',
        '__proto__',
        'a\0b',
        "O'Brien\\",
        '🎬',
        '\ud800',
      ];
      const batch = ids.map((id, i) => ({
        userId: id,
        movieId: id,
        type: 'rate' as const,
        value: 0.5,
        timestamp: i % 2 ? 0 : 2 ** 32 - 1,
      }));
      const log = await open();
      await log.append(batch);
      expect((await readAll(log)).batches).toEqual([batch]);
    });

    it('stores a batch once per key, even when the retries race', async () => {
      const location = await kind.newLocation();
      const logs = [await open(location), await open(location)];
      for (const log of logs) await log.check();
      const stored = await Promise.all(
        indexes(8).map((i) => logs[i % 2].append(ratingsBy(1, 3), 'key')),
      );
      expect(stored.filter(Boolean)).toHaveLength(1);
      await expect(logs[0].append(ratingsBy(2), 'key')).rejects.toThrow(KeyReusedError);
      await logs[0].append(ratingsBy(3));
      expect((await readAll(logs[1])).batches).toEqual([ratingsBy(1, 3), ratingsBy(3)]);
    });

    it('lets a reader miss nothing while several writers commit large and small batches', async () => {
      const location = await kind.newLocation();
      const reader = await open(location);
      let { end } = await readAll(reader);
      const writing = Promise.all(
        indexes(4).map(async (writer) => {
          const log = await open(location);
          for (const i of indexes(25))
            await log.append(ratingsBy(25 * writer + i, i % 5 ? 1 : 2000));
        }),
      );
      const seen: unknown[] = [];
      for (let reads = 0; seen.length < 100 && reads < 100_000; reads++) {
        const read = await readAll(reader, end);
        seen.push(...read.batches.map(([{ userId }]) => userId));
        end = read.end;
      }
      await writing;
      expect(new Set(seen)).toEqual(new Set(indexes(100)));
      expect(seen).toEqual((await readAll(reader)).batches.map(([{ userId }]) => userId));
    });

    it("starts over from another log's position", async () => {
      const [one, other] = [await open(), await open()];
      await one.append(ratingsBy(1));
      for (const user of [2, 3]) await other.append(ratingsBy(user));
      expect(await readAll(other, (await readAll(one)).end)).toMatchObject({
        batches: [ratingsBy(2), ratingsBy(3)],
        startedOver: true,
      });
    });

    it('starts over when it was restored from a backup and has grown again', async () => {
      const location = await kind.newLocation();
      const log = await open(location);
      for (const user of [1, 2]) await log.append(ratingsBy(user));
      const { end } = await readAll(log);
      await kind.execute(
        location,
        'DELETE FROM usher_batches WHERE start = 1; UPDATE usher_log SET size = 1',
      );
      expect(await readAll(log, end)).toMatchObject({ batches: [ratingsBy(1)], startedOver: true });
      for (const user of [3, 4]) await log.append(ratingsBy(user));
      expect((await readAll(log, end)).batches).toEqual([1, 3, 4].map((user) => ratingsBy(user)));
    });

    it('refuses a newer format', async () => {
      const location = await kind.newLocation();
      await (await open(location)).check();
      await kind.execute(location, 'UPDATE usher_log SET format = 3; DROP TABLE usher_batches');
      const refusal = (await open(location)).append(ratingsBy(1));
      await expect(refusal).rejects.toThrow(InputError);
      await expect(refusal).rejects.toThrow(/format 3.*Upgrade Usher/);
    });

    it('makes no log when told not to', async () => {
      const log = await open(undefined, { create: false });
      await expect(log.check()).rejects.toThrow(LogMissingError);
      await expect(log.check()).rejects.toThrow(LogMissingError);
    });
  });
}
