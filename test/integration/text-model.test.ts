import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { clientOf, SOON } from '../support/client.js';
import { indexes } from '../support/numbers.js';
import { moviesOf } from '../support/replica.js';
import { scratch } from '../support/scratch.js';
import { jsonLines, shelf, shelfFiles } from '../support/shelf.js';
import { startUsher, usherRun, usherServe } from '../support/usher.js';
import { startHub, TEXT_MODEL } from './components/text-model.js';

/** Each has an empty cache, as on a new machine. */
const machine = (hub: string) => ({ HF_ENDPOINT: hub, USHER_CACHE: scratch() });

const train = (
  out: string,
  variables: Record<string, string>,
  files = shelfFiles,
  ...flags: string[]
) =>
  startUsher(
    [
      'train',
      '--data',
      scratch(files),
      '--out',
      out,
      '--no-tune',
      '--no-reports',
      '--no-guard',
      ...flags,
    ],
    variables,
  ).ended;

/** How many texts a machine has encoded. */
function encodedOn({ USHER_CACHE }: { USHER_CACHE: string }) {
  const folder = join(USHER_CACHE, 'text');
  const file = existsSync(folder) && readdirSync(folder).find((name) => name.endsWith('.db'));
  if (!file) return 0;
  const database = new Database(join(folder, file));
  const count = database.prepare('SELECT count(*) FROM vectors').pluck().get();
  database.close();
  return count;
}

it('downloads the model once, keeps it in the store, and encodes each text once', async () => {
  const [hub, out] = [await startHub(), scratch()];
  const first = machine(hub.url);
  expect(await train(out, first)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('downloading the text model'),
  });
  expect(encodedOn(first)).toBe(shelf.length);
  expect(hub.asked.splice(0).filter((path) => path.endsWith('.onnx'))).toHaveLength(1);
  expect(await train(scratch(), first)).toMatchObject({ code: 0 });

  const second = machine(hub.url);
  const changed = shelf.with(8, {
    ...shelf[8],
    description: 'A cosmonaut drifts between the stars.',
  });
  expect(
    await train(out, second, { ...shelfFiles, 'movies.jsonl': jsonLines(changed) }),
  ).toMatchObject({ code: 0 });
  expect(encodedOn(second)).toBe(1);

  const service = await usherServe(['--model', out], machine(hub.url));
  const found = await clientOf(service.url).post('/search', { q: 'lost in outer space' });
  expect(moviesOf(found)[0]).toBe(9);
  expect(hub.asked).toEqual([]);
  expect(await service.stop()).toMatchObject({ code: 0 });
});

describe('a model that cannot be had', () => {
  const damaged = () => {
    const folder = scratch();
    cpSync(TEXT_MODEL, folder, { recursive: true });
    writeFileSync(join(folder, 'onnx/model_quantized.onnx'), '<html>Sign in</html>');
    return folder;
  };

  it.each([
    ['an unknown name', () => TEXT_MODEL, ['--text-model', 'nobody/nothing']],
    ['a missing folder', () => TEXT_MODEL, ['--text-model', './no/such/folder']],
    ["a proxy's page", damaged, []],
  ])('stops the training on %s, and names the flag', async (_, folder, flags) => {
    const [out, variables] = [scratch(), machine((await startHub(folder())).url)];
    const { code, stderr } = await train(out, variables, shelfFiles, ...flags);
    expect([code, stderr]).toEqual([2, expect.stringContaining('--text-model none')]);
    expect(stderr).not.toContain('implicit ALS');
    expect(await train(out, { ...variables, HF_ENDPOINT: (await startHub()).url })).toMatchObject({
      code: 0,
    });
  });

  it('is not asked for where the data has no descriptions', async () => {
    const hub = await startHub();
    const files = {
      ...shelfFiles,
      'movies.jsonl': jsonLines(shelf.map((movie) => ({ ...movie, description: null }))),
    };
    expect(await train(scratch(), machine(hub.url), files)).toMatchObject({ code: 0 });
    expect(hub.asked).toEqual([]);
  });
});

it('learns meanings by itself under usher run, and encodes a new film at once', async () => {
  const variables = machine((await startHub()).url);
  const service = await usherRun(['--home', scratch()], variables);
  const api = clientOf(service.url);
  const first = async (q: string) => moviesOf(await api.post('/search', { q }))[0];
  await api.post('/movies', { movies: shelf.map(({ movieId, title }) => ({ movieId, title })) });
  await expect.poll(async () => (await api.get('/model')).counts.movies, SOON).toBe(shelf.length);
  await api.post('/movies', { movies: shelf });
  await expect.poll(() => first('pastry chefs who compete'), SOON).toBe(11);

  const sailor = { movieId: 'sea', description: 'A sailor survives a shipwreck on a raft.' };
  await api.post('/movies', { movies: [sailor] });
  expect(await first('adrift on the ocean')).toBe('sea');
  expect(await first('Сталкер')).toBeUndefined();
  expect(await first('a ghost '.repeat(250))).toBeDefined();

  // Other requests are answered while most of an import still waits for the encoder.
  const before = Number(encodedOn(variables));
  const movies = indexes(1000).map((at) => ({
    movieId: `bulk ${at}`,
    description: `Part ${at}. ${sailor.description.repeat(20)}`,
  }));
  await api.post('/movies', { movies });
  expect((await api.post('/recommend', {})).items).toHaveLength(10);
  expect(await first('pastry chefs who compete')).toBe(11);
  expect(encodedOn(variables)).toBeLessThan(before + movies.length);
  expect(await service.stop()).toMatchObject({ code: 0 });
});
