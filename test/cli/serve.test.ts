import { cpSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import { expect, it } from 'vitest';
import { ModelStore } from '../../models/store/model-store.js';
import { files } from '../support/cinema.js';
import { scratch } from '../support/scratch.js';
import { publishModel, train } from '../support/trained.js';
import { startUsher, usherServe } from '../support/usher.js';

const store = await train(files);

it('answers the request that it suggests, follows the store, and ends cleanly', async () => {
  const service = await usherServe(['--model', store]);
  const http = supertest(service.url);
  const [, path, body] = await service.printed('stdout', /curl \S+?:\d+(\/\S+) .*-d '(.*)'/);
  const answer = await http.post(path).type('json').send(body).expect(200);
  expect(answer.body.items.length).toBeGreaterThan(0);

  await publishModel(files, store);
  await expect
    .poll(async () => (await http.get('/model')).body.version, { timeout: 60_000 })
    .toBe(await new ModelStore(store).currentVersion());
  expect((await service.stop()).code).toBe(0);
});

it('takes its store and key from variables, and ignores the USHER_PORT of Kubernetes', async () => {
  const service = await usherServe([], {
    USHER_SERVE_MODEL: store,
    USHER_API_KEY: 'sesame',
    USHER_PORT: 'tcp://127.0.0.1:8080',
  });
  const http = supertest(service.url);
  await http.get('/model').expect(401);
  await http.get('/model').set('Authorization', 'Bearer sesame').expect(200);
  const { stdout, stderr } = await service.stop();
  expect(stdout + stderr).not.toContain('sesame');
});

it('exits with 2 on a damaged model, naming the file', async () => {
  const copy = new ModelStore(scratch());
  cpSync(store, copy.root, { recursive: true });
  const file = join(copy.folderOf(await copy.currentVersion()), 'ratings.values.f32');
  truncateSync(file, 8);
  expect(await startUsher(['serve', '--model', copy.root, '--port', '0']).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(file),
  });
});
