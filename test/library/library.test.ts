import { once } from 'node:events';
import { join } from 'node:path';
import express from 'express';
import supertest from 'supertest';
import { expect, it, onTestFinished } from 'vitest';
import * as usher from '../../library/index.js';
import { serve } from '../support/api.js';
import { files } from '../support/cinema.js';
import { scratch } from '../support/scratch.js';

const QUICK = { tune: false, rank: 4, iterations: 2, reports: false };
const [data, model] = [scratch(files), scratch()];
const manifest = await usher.train({ ...QUICK, data, out: model });

it('exports what is promised, and no more', () => {
  expect(Object.keys(usher).sort()).toEqual([
    'HeldBackError',
    'InputError',
    'compactLog',
    'createApp',
    'exportLog',
    'inspect',
    'openModel',
    'train',
    'unbindLog',
  ]);
});

it('recommends as the route does, and refuses alike', async () => {
  const [recommender, api] = [await usher.openModel(model), await serve(model)];
  expect(recommender.manifest).toEqual(manifest);
  for (const request of [{}, { userId: '7', explain: true, n: 3 }]) {
    expect(await recommender.recommend(request)).toEqual({
      ...(await api.post('/recommend', request)),
      recommendationId: expect.any(String),
    });
  }
  await expect(recommender.recommend({ n: 0 })).rejects.toThrow(usher.InputError);
  await expect(usher.openModel(scratch())).rejects.toThrow('holds no model');
});

it('refuses an option that it does not know', async () => {
  await expect(usher.train({ data, out: scratch(), engine: 'spark' } as never)).rejects.toThrow(
    'no option "engine"',
  );
  await expect(usher.train({ data } as never)).rejects.toThrow('"out" must be a string');
  await expect(usher.createApp({ model, apikey: 'secret' } as never)).rejects.toThrow(
    'no option "apikey"',
  );
});

it('passes on warnings, and writes no folder for a URI', async () => {
  const warnings: string[] = [];
  const views = scratch({ 'ratings.csv': 'user,item,note\nann,a,x\nann,b,y\nbob,a,z\n' });
  await usher.train({
    ...QUICK,
    data: views,
    out: scratch(),
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toContainEqual(expect.stringContaining('has no rating column'));
  await expect(usher.train({ data, out: 's3a://bucket/model' })).rejects.toThrow('Only Spark');
});

it("makes an app to mount behind one's own parser, which takes ratings and follows the store", async () => {
  const ratingsLog = join(scratch(), 'ratings.db');
  await expect(usher.createApp({ model, ratingsLog })).rejects.toThrow('give an apiKey');
  const app = await usher.createApp({ model, ratingsLog, allowOpenWrites: true });
  const server = express().use(express.json()).use('/films', app).listen(0, '127.0.0.1');
  onTestFinished(async () => {
    server.close();
    await app.close();
  });
  await once(server, 'listening');
  const http = supertest(server);

  await http.get('/films').expect(302).expect('Location', './films/');
  await http.get('/films/').expect(200, /<title>Usher/);
  await http
    .post('/films/ratings')
    .send({ ratings: [{ userId: 'new', movieId: 1, rating: 5 }] })
    .expect(200);
  const next = await usher.train({
    ...QUICK,
    data,
    out: model,
    ratingsLog,
    algorithms: ['popular'],
  });
  expect(next.counts.ratings).toBe(manifest.counts.ratings + 1);
  const served = async () => (await http.get('/films/model')).body.version;
  await expect.poll(served, { timeout: 30_000 }).toBe(next.version);
});
