import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { exportLog, openModel } from '../../../library/index.js';
import { removeErasedVersions } from '../../../models/store/erased-versions.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { filesWith } from '../../support/launch.js';
import { scratch } from '../../support/scratch.js';
import { DAY, smallService } from '../../support/small-service.js';
import { usher } from '../../support/usher.js';

const PERSON = 'person-to-erase';
const WEEK_MS = 7000 * DAY;

describe('usher train after an erasure', () => {
  it('leaves a trace only in older versions, until their time is up', async () => {
    const { home, store: root, train, serve } = await smallService();
    const [service, store] = [await serve(), new ModelStore(root)];
    await service.send([PERSON, 1, 'like'], [PERSON, 2, 'click']);
    await train();
    await service.remove(`/users/${PERSON}`);
    await train();
    const [, withPerson, ...clean] = await store.versions();
    expect(new Set(filesWith(PERSON, home).map((path) => path.split('/')[2]))).toEqual(
      new Set([withPerson]),
    );

    const deadline = await removeErasedVersions(store, WEEK_MS);
    expect(deadline - Date.now()).toSatisfy(
      (left: number) => left > WEEK_MS - 60_000 && left <= WEEK_MS,
    );
    expect(await store.versions()).toHaveLength(3);

    await train('--erase-within=0s');
    expect(await store.versions()).toEqual([...clean, await store.currentVersion()]);
    expect(filesWith(PERSON, home)).toEqual([]);
  });

  it('removes them at the last training before the deadline, but never the current one', async () => {
    const { store: root, train, serve } = await smallService();
    const [service, store] = [await serve(), new ModelStore(root)];
    await service.remove('/users/1');
    expect(await removeErasedVersions(store, 0)).toBe(Infinity);
    const [first] = await store.versions();
    onTestFinished(() => void vi.useRealTimers());
    const start = Date.now();
    for (const [days, isKept] of [
      [3, true],
      [6, false],
    ] as const) {
      vi.useFakeTimers({
        toFake: ['Date'],
        now: start + 1000 * days * DAY,
        shouldAdvanceTime: true,
      });
      await train();
      expect((await store.versions()).includes(first)).toBe(isKept);
    }
  });
});

describe("a person's data", () => {
  it('is what the model and the log hold, by the route, the library and the command', async () => {
    const { store, log, serve } = await smallService();
    const service = await serve();
    await service.send([1, 41, 'like']);
    await service.remove('/users/1');
    await service.send(
      [1, 42, 'rate', 2],
      [1, 42, 'rate', 5],
      [2, 42, 'like'],
      [1, 43, 'click'],
      [1, 44, 'watch'],
    );
    await service.remove('/users/1/movies/44');
    await service.send([3, 45, 'dismiss']);

    const {
      log: entries,
      exportedAt,
      modelVersion,
      ...page
    } = await service.get('/users/1/export');
    expect(page).toEqual({ ...(await service.get('/users/1')), experiments: [] });
    expect([Date.parse(exportedAt) > 0, modelVersion]).toEqual([
      true,
      (await service.get('/model')).version,
    ]);
    expect(entries).toMatchObject([
      { type: 'rate', movieId: 42, value: 2 },
      { type: 'rate', movieId: 42, value: 5 },
      { type: 'click', movieId: 43 },
      { type: 'forget', movieId: 44 },
    ]);
    const trained = await service.get('/users/3/export');
    expect([trained.history.length > 5, trained.log.length]).toEqual([true, 1]);

    const lines = async (...flags: string[]) =>
      (await usher(['log', 'export', '--ratings-log', log, ...flags])).stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    expect(await lines('--user', '1')).toEqual(entries);
    expect((await lines()).filter(({ userId }) => userId === 1)).toEqual(entries);
    const out = scratch();
    expect(await exportLog(log, out, { user: 1 })).toBe(4);
    expect(readFileSync(join(out, 'ratings.csv'), 'utf8')).toMatch(/^.*\n1,42,5,\d+\n$/);
    const model = await openModel(store);
    expect(await model.exportUser('1')).toMatchObject({ ...page, log: entries });
    await model.close();

    await service.remove('/users/3');
    expect(
      await Promise.all(['3', 'nobody'].map((id) => service.status(`/users/${id}/export`))),
    ).toEqual([404, 404]);
  });
});
