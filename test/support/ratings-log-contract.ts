import { setTimeout } from 'node:timers/promises';
import { afterEach, describe, expect, it } from 'vitest';
import { InputError } from '../../common/input-error.js';
import type { UserEvent } from '../../models/events/event-fields.js';
import type { LogPosition } from '../../models/ratings/log-position.js';
import { compactLog } from '../../services/ratings/compaction/compact-log.js';
import { judgedPages } from '../../services/ratings/compaction/judge-entries.js';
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

    it('keeps ids and times as they are', async () => {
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
        timestamp: i % 2 ? 0 : 1.7e9,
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
      await setTimeout(2);
      for (const user of [3, 4]) await log.append(ratingsBy(user));
      expect((await readAll(log, end)).batches).toEqual([1, 3, 4].map((user) => ratingsBy(user)));
    });

    const countRows = async ({ database }: RatingsLog) =>
      (await database.rows('SELECT start FROM usher_batches')).length;
    const progress = (second: number): UserEvent[] => [
      { type: 'watch', userId: 1, movieId: 1, value: second / 100, timestamp: 1e9 + second },
    ];

    it('keeps one row of a viewing, and every position that a reader may have', async () => {
      const log = await open();
      const positions = [];
      for (const second of indexes(30)) {
        await log.append(progress(second));
        positions.push((await readAll(log)).end);
      }
      await log.append(progress(12));
      await log.append(ratingsBy(2));
      expect(await compactLog(log)).toEqual({ before: 32, after: 2 });
      expect(await countRows(log)).toBe(2);
      for (const [second, position] of positions.entries())
        expect(await readAll(log, position)).toMatchObject({
          batches: second < 29 ? [progress(29), ratingsBy(2)] : [ratingsBy(2)],
          startedOver: false,
        });
    });

    it('keeps keys for 7 days, and showings for 30', async () => {
      const log = await open();
      const shown = (days: number) => ({
        type: 'shown' as const,
        userId: 1,
        movieId: 2,
        timestamp: Math.floor(Date.now() / 1000) - days * 86_400,
      });
      const writes = {
        emptied: progress(20),
        standing: ratingsBy(5),
        'emptied lately': progress(21),
        'standing lately': [...progress(22), shown(31), shown(29)],
      };
      for (const [key, entries] of Object.entries(writes)) await log.append(entries, key);
      await log.database.rows(
        'UPDATE usher_batches SET stamp = $1 WHERE start < 2',
        `${Date.now() - 7.1 * 86_400_000}.x`,
      );
      await compactLog(log);
      expect((await readAll(log)).batches).toEqual([
        writes.standing,
        writes['standing lately'].toSpliced(1, 1),
      ]);
      expect(await countRows(log)).toBe(3);
      const stored = [];
      for (const [key, entries] of Object.entries(writes))
        stored.push(await log.append(entries, key));
      expect(stored).toEqual([true, true, false, false]);
    });

    it('judges entries alike whether or not they fit in memory', async () => {
      const log = await open();
      for (const round of indexes(3))
        await log.append(ratingsBy(1, 12_000 - round).map((one) => ({ ...one, value: round })));
      const keptValues = async (mostHeld?: number) => {
        const values = [];
        for await (const batches of judgedPages(log, mostHeld))
          for (const { entry, status } of batches!.flatMap(({ entries }) => entries))
            if (status === 'kept') values.push(entry.value);
        return values.join('');
      };
      expect([await keptValues(), await keptValues(1)]).toEqual(
        Array(2).fill(`01${'2'.repeat(11_998)}`),
      );
    });

    it('refuses a newer format', async () => {
      const location = await kind.newLocation();
      await (await open(location)).check();
      await kind.execute(location, 'UPDATE usher_log SET format = 4; DROP TABLE usher_batches');
      const refusal = (await open(location)).append(ratingsBy(1));
      await expect(refusal).rejects.toThrow(InputError);
      await expect(refusal).rejects.toThrow(/format 4.*Upgrade Usher/);
    });

    it('makes no log when told not to', async () => {
      const log = await open(undefined, { create: false });
      await expect(log.check()).rejects.toThrow(LogMissingError);
      await expect(log.check()).rejects.toThrow(LogMissingError);
    });
  });
}
