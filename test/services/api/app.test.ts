import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { apiOf, expectProblem } from '../../support/api.js';
import { files, MOVIE, ratings, TAGS, vectors } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { open, trainOnce } from '../../support/trained.js';

const model = await open(await trainOnce(files, { tune: true, reports: true }));
const api = await apiOf(model);

/** A good request to each route that needs the model: its pattern, its path, and any body. */
const requests: [string, string, object?][] = [
  ['/recommend', '/recommend', { userId: 1, explain: true, n: 100 }],
  ['/recommend', '/recommend', { ratings: [{ movieId: 'unknown', rating: 3 }] }],
  ['/predict', '/predict', { pairs: [{ userId: 'x', movieId: 1 }] }],
  ['/top-users', '/top-users', { movieId: 1 }],
  ['/reverse-nn', '/reverse-nn', { tags: { [TAGS[0]]: 1 }, bins: 3 }],
  ['/lookup', '/lookup', { queries: [['Drama']] }],
  ['/movies', '/movies?q=picture'],
  ['/movies/{id}', '/movies/1'],
  ['/movies/{id}', `/movies/${MOVIE.unlisted}`],
  ['/movies/{id}/similar', '/movies/1/similar'],
  ['/users/{id}', '/users/1'],
  ['/users/{id}/similar', '/users/1/similar'],
  ['/keywords/average', '/keywords/average?keyword=Drama'],
  ['/tags', '/tags'],
  ['/reports', '/reports'],
  ['/reports/{name}', '/reports/movie-averages'],
  ['/model', '/model'],
];
const OPEN_PATHS = ['/healthz', '/readyz', '/metrics', '/openapi.json', '/'];

const send = ({ http }: typeof api, path: string, body?: object) =>
  body ? http.post(path).send(body) : http.get(path);

describe('GET /openapi.json', async () => {
  const document = await api.get('/openapi.json');
  const faults = (schema: never, value: unknown) =>
    z.fromJSONSchema(schema).safeParse(value).error?.issues ?? [];

  it.each(requests)('describes %s, as %s answers', async (pattern, path, body) => {
    const { responses, requestBody } = document.paths[pattern][body ? 'post' : 'get'];
    const schema = responses[200].content['application/json'].schema as never;
    const answer = await send(api, path, body).expect(200);
    expect(faults(schema, answer.body)).toEqual([]);
    expect(faults(schema, {})).not.toEqual([]);
    if (body)
      expect(faults(requestBody.content['application/json'].schema as never, body)).toEqual([]);
  });

  it('describes problem documents', async () => {
    const { body } = await api.http.get('/movies/12345');
    expect(document.paths['/movies/{id}'].get.responses).toHaveProperty('404');
    expect(faults(document.components.schemas.Problem as never, body)).toEqual([]);
  });
});

describe('bad requests', () => {
  it.each(requests)('refuses an unknown field on %s', async (_, path, body) => {
    const longer = body ? path : `${path}${path.includes('?') ? '&' : '?'}colour=red`;
    expectProblem(await send(api, longer, body && { ...body, colour: 'red' }), 400, 'colour');
  });

  const pair = { userId: 1, movieId: 1 };
  it.each<[string, string, object?]>([
    ['/recommend', 'n', { n: 0 }],
    ['/recommend', 'n', { n: 1001 }],
    ['/recommend', 'n', { n: '5' }],
    ['/recommend', 'offset', { offset: -1 }],
    ['/recommend', 'userId', { userId: 1.5 }],
    ['/recommend', 'userId', { userId: 2 ** 53 }],
    ['/recommend', 'algorithm', { algorithm: 'magic' }],
    ['/recommend', 'ratings[0].rating', { ratings: [{ movieId: 1 }] }],
    ['/recommend', 'body', []],
    ['/predict', 'pairs', {}],
    ['/predict', 'pairs', { pairs: Array(10_001).fill(pair) }],
    ['/predict', 'pairs[1].film', { pairs: [pair, { ...pair, film: 1 }] }],
    ['/predict', 'algorithm', { pairs: [], algorithm: 'best' }],
    ['/top-users', 'k', { movieId: 1, k: 10_001 }],
    ['/reverse-nn', 'limit', { movieId: 1, limit: 10_001 }],
    ['/reverse-nn', 'nearest', { movieId: 1, nearest: 21 }],
    ['/lookup', 'queries[0]', { queries: ['Drama'] }],
    ['/lookup', 'minJaccard', { queries: [], minJaccard: 1.1 }],
    ['/lookup', 'n', { queries: [], n: 10_001 }],
    ['/movies', 'q'],
    ['/movies/1/similar?by=smell', 'by'],
    ['/users/1/similar?k=many', 'k'],
    ['/keywords/average', 'keyword'],
  ])('answers %s with a 400 that names %s', async (path, field, body) => {
    expectProblem(await send(api, path, body), 400, field);
  });

  it('takes 10,000 pairs', async () => {
    const { predictions } = await api.post('/predict', { pairs: Array(10_000).fill(pair) });
    expect(predictions).toHaveLength(10_000);
  });

  it('refuses broken JSON, a broken path, an unknown route and the wrong method', async () => {
    expectProblem(await api.http.post('/recommend').type('json').send('{"n":'), 400, 'body');
    expectProblem(await api.http.get('/movies/%E0%A4%A'), 400);
    expectProblem(await api.http.get('/nowhere'), 404);
    expectProblem(await api.http.get('/recommend').expect('Allow', 'POST'), 405);
  });

  it('takes a body of 4 MB, and refuses a longer one with a 413', async () => {
    const post = (bytes: number) =>
      api.http.post('/recommend').type('json').send('{}'.padEnd(bytes));
    await post(4_000_000).expect(200);
    expectProblem(await post(4 * 2 ** 20 + 1), 413, 'body');
  });
});

describe('the API key', async () => {
  const locked = await apiOf(model, { apiKey: 'sesame' });

  it.each(requests)('guards %s', async (_, path, body) => {
    expectProblem(await send(locked, path, body).expect('WWW-Authenticate', 'Bearer'), 401);
    for (const wrong of ['Bearer sesam', 'Bearer sesame2', 'sesame']) {
      expectProblem(await send(locked, path, body).set('Authorization', wrong), 401);
    }
    await send(locked, path, body).set('Authorization', 'Bearer sesame').expect(200);
  });

  it.each(OPEN_PATHS)('leaves %s open', async (path) => {
    await locked.http.get(path).expect(200);
  });
});

it('is alive, but not ready, without a model', async () => {
  const { http } = await apiOf(undefined);
  await http.get('/healthz').expect(200);
  expectProblem(await http.get('/readyz'), 503);
  expectProblem(await http.post('/recommend').send({}), 503);
});

it('gives the manifest at /model', async () => {
  expect(await api.get('/model')).toMatchObject({
    version: model.manifest.version,
    tagVectors: 'genome',
    scale: { low: 1, high: 5, likeAbove: 4 },
    settings: { rank: 8, tune: true },
    counts: { users: 200, movies: 97, ratings: ratings.length, tagVectors: vectors.size },
    quality: { rmse: expect.any(Number), ndcg: expect.any(Number) },
  });
});

describe('GET /metrics', () => {
  const linesOf = async ({ http }: typeof api) =>
    (await http.get('/metrics').expect('Content-Type', /^text\/plain/)).text.split('\n');

  it('counts requests by pattern and lists by algorithm, for each app apart', async () => {
    const [busy, idle] = [await apiOf(model), await apiOf(model)];
    for (const id of indexes(3)) await busy.http.get(`/movies/${id}`);
    await busy.http.get('/some/odd/path');
    await busy.post('/recommend', { userId: 1, algorithm: 'als' });
    await busy.post('/recommend', {});
    const count = 'usher_http_request_duration_seconds_count';
    const lines = await linesOf(busy);
    expect(lines).toEqual(
      expect.arrayContaining([
        `${count}{route="/movies/:id",method="GET",status="200"} 2`,
        `${count}{route="/movies/:id",method="GET",status="404"} 1`,
        expect.stringContaining('usher_http_request_duration_seconds_bucket{le="0.0001"'),
        'usher_recommendations_total{algorithm="als",fallback="none"} 1',
        'usher_recommendations_total{algorithm="best",fallback="popular"} 1',
      ]),
    );
    expect(lines.join('\n')).not.toContain('/some/odd/path');
    expect((await linesOf(idle)).filter((line) => line.startsWith(count))).toEqual([]);
  });

  it('describes the model and the process', async () => {
    const { version, trainedAt, quality } = model.manifest;
    expect(await linesOf(api)).toEqual(
      expect.arrayContaining([
        `usher_model_info{version="${version}"} 1`,
        `usher_model_trained_timestamp_seconds ${Date.parse(trainedAt) / 1000}`,
        `usher_model_quality{metric="rmse"} ${quality.rmse}`,
        'usher_model_loads_total{result="success"} 1',
        expect.stringMatching(/^process_resident_memory_bytes \d+$/),
      ]),
    );
  });
});
