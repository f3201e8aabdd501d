import { afterAll, beforeAll, describe, it } from 'vitest';
import { expectLogLaidOver, expectTrainingWithLog, releases } from '../compatibility/releases.js';
import { type Postgres, query, startPostgres } from '../../bench/support/postgres.js';

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.remove());

describe.each(releases)('the PostgreSQL log of $name', (release) => {
  async function restored() {
    const url = await postgres.newDatabase();
    await query(url, release.postgresDump);
    return url;
  }

  it('is laid over its store, knows its keys, and takes more', async () => {
    await expectLogLaidOver(release, await restored());
  });

  it('gives the recorded answers when it is trained on', async () => {
    await expectTrainingWithLog(release, await restored());
  });
});
