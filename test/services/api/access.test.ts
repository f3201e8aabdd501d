import { join } from 'node:path';
import supertest from 'supertest';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createApp } from '../../../library/index.js';
import type { AppOptions } from '../../../services/api/app.js';
import { apiOf, expectProblem } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { scratch } from '../../support/scratch.js';
import { open, train } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

const store = await train(files);
const model = await open(store);

/** The statuses of a read, a write and the page. */
async function statuses(options: Partial<AppOptions>, headers: Record<string, string> = {}) {
  const { http } = await apiOf(model, { writeEntries: async () => undefined, ...options });
  const answers = [http.get('/users/1'), http.delete('/users/1'), http.get('/openapi.json')];
  expect((await http.get('/readyz').set(headers)).status).toBe(200);
  return (await Promise.all(answers.map((one) => one.set(headers)))).map(({ status }) => status);
}

const [OPEN, REFUSED] = [
  [200, 204, 200],
  [403, 403, 403],
];

afterEach(() => vi.unstubAllEnvs());

describe('without a key', () => {
  it.each([
    [{}, OPEN],
    [{ Host: 'localhost:8080', Origin: 'http://localhost:8080' }, OPEN],
    [{ Host: '[::1]:8080' }, OPEN],
    [{ Host: 'localhost:8080', Origin: 'http://localhost:3000' }, REFUSED],
    [{ Origin: 'null' }, REFUSED],
    [{ Host: 'films.example:8080', Origin: 'http://films.example:8080' }, REFUSED],
    [{ Host: '127.0.0.1.example' }, REFUSED],
  ])('on loopback, answers %j with %j', async (headers, expected) => {
    expect(await statuses({}, headers)).toEqual(expected);
  });

  it('takes the names of --allow-host, with or without a port', async () => {
    const allowHost = ['Films.example', 'localhost:3000'];
    expect(
      await statuses({ allowHost }, { Host: 'films.example:81', Origin: 'https://films.example' }),
    ).toEqual(OPEN);
    expect(await statuses({ allowHost }, { Origin: 'http://localhost:3000' })).toEqual(OPEN);
    expect(await statuses({ allowHost }, { Origin: 'http://localhost:3001' })).toEqual(REFUSED);
  });

  it('does not start beyond loopback, and says how to set a key', async () => {
    const { code, stderr } = await usher(['serve', '--model', store, '--host=0.0.0.0', '--port=0']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/USHER_API_KEY.*--allow-open-reads/)]);
  });

  it.each([
    [{}, [403, 403, 200]],
    [{ allowOpenReads: true }, [200, 403, 200]],
    [{ allowOpenWrites: true }, OPEN],
  ])(
    'beyond loopback with %j, answers any name with %j, and no foreign page',
    async (flags, expected) => {
      const options = { ...flags, listensOnLoopback: false };
      expect(await statuses(options, { Host: 'usher.example' })).toEqual(expected);
      expect(await statuses(options, { Origin: 'http://other.example' })).toEqual(REFUSED);
    },
  );
});

it('lets a key in under any name, and opens only reads beside it', async () => {
  const headers = { Host: 'usher.example', Authorization: 'Bearer k' };
  expect(await statuses({ apiKey: 'k' }, headers)).toEqual(OPEN);
  expect(await statuses({ apiKey: 'k', allowOpenReads: true })).toEqual([200, 401, 200]);
});

it('asks for the key of USHER_API_KEY in createApp too', async () => {
  vi.stubEnv('USHER_API_KEY', 'k');
  const app = await createApp({ model: await train(files), ratingsLog: join(scratch(), 'log.db') });
  const server = app.listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  const read = () => supertest(server).get('/users/1');
  expect([(await read()).status, (await read().auth('k', { type: 'bearer' })).status]).toEqual([
    401, 200,
  ]);
  server.close();
  await app.close();
});

it('refuses a body that is not UTF-8, and takes any spelling of that name', async () => {
  const { http } = await apiOf(model);
  const send = (encoding: BufferEncoding, type: string) =>
    http
      .post('/predict')
      .type(type)
      .serialize((bytes) => bytes)
      .send(Buffer.from('{"pairs": [{"userId": "José", "movieId": 1}]}', encoding));
  for (const type of ['application/json', 'application/json; charset=iso-8859-1'])
    expectProblem(await send('latin1', type), 400, 'body');
  expect((await send('utf8', 'application/json; charset=utf8')).body.predictions).toMatchObject([
    { userId: 'José' },
  ]);
});
