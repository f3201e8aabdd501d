import { afterAll, beforeAll, describe, it } from 'vitest';
import { type Postgres, query, startPostgres } from '../../bench/support/postgres.js';
import { expectLogWhole, releases } from '../support/releases.js';

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.remove());

describe.each(releases)('the PostgreSQL log of $name', (release) => {
  it.each(release.logs)('has every user, movie, event and erasure in %s.sql', async (log) => {
    const url = await postgres.newDatabase();
    await query(url, release.read(`${log}.sql`));
    await expectLogWhole(release, url, release.untiedStore());
  });
});
