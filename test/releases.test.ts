import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openModel } from '../library/index.js';
import {
  expectLogWhole,
  expectWhole,
  releases,
  trainedOnConverted,
  withApp,
} from './support/releases.js';

describe.each(releases)('what $name stored', (release) => {
  it('has every user, movie, event and erasure in each version of the store', async () => {
    for (const version of readdirSync(join(release.store, 'versions'))) {
      const store = release.copy('store');
      writeFileSync(join(store, 'current'), version);
      const { ratingsLog } = (await openModel(store, { ratingsLog: false })).manifest;
      await expectWhole(release, ratingsLog ? release.early : [], store);
      await expectWhole(release, release.writes, store, release.copy('ratings.sqlite'));
    }
  });

  it('answers from every part of the store', () =>
    withApp(release.store, false, async (http) => {
      for (const algorithm of ['best', 'als', 'baseline', 'content']) {
        const { body } = await http.post('/recommend').send({ userId: 3, algorithm, n: 3 });
        expect([body.fallback, body.items.length], algorithm).toEqual([undefined, 3]);
      }
      const answers = [
        (await http.post('/top-users').send({ movieId: 14, k: 3 })).body.users,
        (await http.post('/reverse-nn').send({ movieId: 14, nearest: 20, limit: 3 })).body.users,
        (await http.get('/users/3/similar?k=3')).body.users,
        (await http.get('/movies/14/similar?by=tags&n=3')).body.items,
        (await http.post('/lookup').send({ queries: [['drama']], n: 3 })).body.results[0].items,
        (await http.get('/reports/movies-rated-per-year?limit=3')).body.rows,
      ];
      for (const answer of answers) expect(answer).toHaveLength(3);
    }));

  it('is not served without the log that it was trained with', async () => {
    await expect(openModel(release.store)).rejects.toThrow(/belongs with the ratings log whose id/);
  });

  it('has them in the converted data', async () => {
    await expectWhole(release, [], await trainedOnConverted(release));
  });

  it.each(release.logs)('has them in %s.sqlite', async (log) => {
    await expectLogWhole(release, release.copy(`${log}.sqlite`));
  });
});
