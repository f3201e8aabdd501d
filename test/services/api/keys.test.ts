import { once } from 'node:events';
import { join } from 'node:path';
import express from 'express';
import supertest from 'supertest';
import { expect, it, onTestFinished } from 'vitest';
import { type AppOptions, createApp, exportLog } from '../../../library/index.js';
import { routes } from '../../../services/api/routes/index.js';
import { files } from '../../support/cinema.js';
import { batch } from '../../support/client.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';
import { hasBody } from '../../../services/api/route.js';

const model = await train(files);

async function serve(options: Partial<AppOptions>, host = express()) {
  const app = await createApp({ model, ...options });
  const server = host.use(app).listen(0, '127.0.0.1');
  onTestFinished(() => (server.close(), app.close()));
  await once(server, 'listening');
  return supertest(server);
}

const as = (key: string) => ({ Authorization: `Bearer ${key}` });

it('takes each of several keys', async () => {
  const http = await serve({ apiKey: 'old, new', readKey: 'look,see,' });
  const keys = ['old', 'new', 'old, new', 'look', 'see', 'ol', ',', ''];
  const statuses = await Promise.all(
    keys.map(async (key) => (await http.get('/model').set(as(key))).status),
  );
  expect(statuses).toEqual([200, 200, 401, 200, 200, 401, 401, 401]);
  await (await serve({ readKey: 'look' })).get('/model').expect(401);
});

it('lets a read key change nothing, on any route', async () => {
  const ratingsLog = join(scratch(), 'ratings.db');
  const http = await serve({ apiKey: 'full', readKey: 'look', ratingsLog });
  const bodies: Record<string, object> = {
    '/ratings': batch([1, 1, 4]),
    '/events': { events: [{ userId: 1, movieId: 2, type: 'watch' }] },
    '/experiments/:name': { arms: [{ name: 'a' }, { name: 'b' }] },
    '/movies': { movies: [{ movieId: 'new', title: 'New' }] },
  };
  const statusesFor = async (key: string) => {
    const found: Record<string, number> = {};
    for (const { method, path } of routes)
      found[`${method} ${path}`] = (
        await http[method](path.replace(/:\w+/g, '3'))
          .set(as(key))
          .send(hasBody({ method }) ? bodies[path] : undefined)
      ).status;
    return found;
  };
  const reading = await statusesFor('look');
  expect(await exportLog(ratingsLog, scratch())).toBe(0);
  const full = await statusesFor('full');
  const writes = routes
    .filter(({ refusals }) => refusals?.includes(403))
    .map(({ method, path }) => `${method} ${path}`);
  expect(Object.keys(reading).filter((route) => reading[route] === 403)).toEqual(writes);
  // This service does not train.
  expect(writes.filter((route) => full[route] >= 300)).toEqual(['post /trainings']);
  expect(writes).toHaveLength(10);
});

it.each([
  [{ apiKey: ' , ' }, 'only commas'],
  [{ apiKey: 'one,two', readKey: 'two' }, 'also an API key'],
])('refuses the keys %j', (keys, message) =>
  expect(createApp({ model, ...keys })).rejects.toThrow(message),
);

it.each(['raw', 'text', 'urlencoded'] as const)(
  'reads JSON behind express.%s(), or says how to mount it',
  async (parser) => {
    const http = await serve(
      {},
      express().use(express[parser](parser === 'urlencoded' ? {} : { type: () => true })),
    );
    expect((await http.post('/recommend').send({ n: 2 }).expect(200)).body.items).toHaveLength(2);
    const asCurl = await http.post('/recommend').type('form').send('{"n": 2}');
    if (parser === 'urlencoded')
      expect(asCurl.body).toMatchObject({
        status: 415,
        detail: expect.stringContaining('mount the app before'),
      });
    else expect(asCurl.body.items).toHaveLength(2);
  },
);
