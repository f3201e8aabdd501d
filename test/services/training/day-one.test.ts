import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openModel, train } from '../../../library/index.js';
import {
  catalogue,
  catalogueCsv,
  CLUB_MEMBER,
  CLUB_PICKS,
  clubEvents,
  genresOf,
  KINDS,
} from '../../support/launch.js';
import { indexes } from '../../support/numbers.js';
import { moviesOf, replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { usher } from '../../support/usher.js';

const QUICK = { rank: 8, tune: false, reports: false, threads: 1, onWarning: () => undefined };
const likes = (...ids: number[]) => ({
  events: ids.map((movieId) => ({ movieId, type: 'like' as const })),
});

/** A service that has only its log, and the catalogue in that. */
async function launched() {
  const [out, ratingsLog] = [scratch(), join(scratch(), 'ratings.db')];
  const empty = scratch({ 'ratings.csv': 'userId,movieId,rating\n' });
  await train({ ...QUICK, data: empty, out, ratingsLog });
  const service = await replicaOf(out, ratingsLog);
  onTestFinished(() => service.close());
  await service.put(...catalogue);
  const trained = async () => {
    await train({ ...QUICK, out, ratingsLog });
    const model = await openModel(out);
    onTestFinished(() => model.close());
    return model;
  };
  return { service, trained };
}

describe('a catalogue alone', () => {
  it.each([
    ['a folder', { 'movies.csv': catalogueCsv, 'README.txt': 'Our films' }, ''],
    ['pandas writes it', { 'movies.csv': catalogueCsv.replace(/^\d+/gm, '$&.0') }, ''],
    ['one file of any name', { 'titles.csv': catalogueCsv }, 'titles.csv'],
    [
      'beside a file of no ratings',
      { 'movies.csv': catalogueCsv, 'ratings.csv': 'userId,movieId,rating\n' },
      '',
    ],
  ])('gives lists by content, and a varied one to strangers, as %s', async (_, files, name) => {
    const out = scratch();
    const { counts } = await train({ ...QUICK, data: join(scratch(files), name), out });
    expect(counts).toMatchObject({ movies: 80, users: 0 });
    const model = await openModel(out);
    const list = await model.recommend({ ...likes(45), explain: true });
    expect(list.fallback).toBeUndefined();
    expect(new Set(genresOf(moviesOf(list)))).toEqual(new Set(['Western']));
    expect(list.items[0].because!.movies).toMatchObject([{ movieId: 45, type: 'like' }]);

    const varied = moviesOf(await model.recommend({ n: 80 }));
    expect(genresOf(varied.slice(0, 4)).sort()).toEqual(KINDS.toSorted());
    expect(new Set(varied).size).toBe(80);
    expect(moviesOf(await model.recommend({ n: 5, offset: 10 }))).toEqual(varied.slice(10, 15));
  });

  it.each(['ratings.xlsx', 'export.zip'])('is not assumed beside %s', async (name) => {
    const data = scratch({ 'movies.csv': catalogueCsv, [name]: 'PK' });
    await expect(train({ data, out: scratch() })).rejects.toThrow(/no ratings file.*Found/);
  });

  it('is refused if it is empty', async () => {
    await expect(train({ data: scratch({ 'movies.csv': '' }), out: scratch() })).rejects.toThrow(
      'no ratings and no movies',
    );
  });

  it('needs something to train on, and makes no model of a mistyped log', async () => {
    const out = join(scratch(), 'model');
    expect(await usher(['train', '--out', out])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Give --data, --ratings-log or both'),
    });
    expect(await usher(['train', '--out', out, '--ratings-log', 'typo.db'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('typo.db'),
    });
  });

  it('is remembered by --warm', async () => {
    const out = scratch();
    await train({ ...QUICK, data: scratch({ 'movies.csv': catalogueCsv }), out });
    expect((await train({ out, warm: true, onWarning: QUICK.onWarning })).counts.movies).toBe(80);
  });
});

describe('a log alone', () => {
  it('answers from the titles and the likes before any training has seen them', async () => {
    const { service, trained } = await launched();
    await service.send(['ann', 25, 'like'], ['ann', 5, 'dislike'], ['bob', 70, 'rate', 0.5]);
    const list = await service.list({ userId: 'ann', n: 78 });
    expect(new Set(genresOf(list.slice(0, 19)))).toEqual(new Set(['Comedy']));
    expect(new Set(genresOf(list.slice(-19)))).toEqual(new Set(['Horror']));
    expect(await service.list({ userId: 'ann', genres: ['Musical'], n: 50 })).toEqual(
      list.filter((id) => Number(id) > 60),
    );
    const strangers = await service.list({ n: 30 });
    expect(moviesOf(await (await trained()).recommend({ n: 30 })).sort()).toEqual(strangers.sort());
  });

  it('lets what is learnt take over only as the viewers come', async () => {
    const { service, trained } = await launched();
    await service.post('/events', { events: clubEvents(indexes(5)) });
    const early = await trained();
    expect(new Set(genresOf(moviesOf(await early.recommend(likes(3, 13)))))).toEqual(
      new Set(['Horror']),
    );
    expect(moviesOf(await early.recommend(CLUB_MEMBER)).sort()).not.toEqual(CLUB_PICKS);

    await service.post('/events', { events: clubEvents(indexes(600)) });
    expect(moviesOf(await (await trained()).recommend(CLUB_MEMBER)).sort()).toEqual(CLUB_PICKS);
  });

  it('trains on when its only user is erased', async () => {
    const { service, trained } = await launched();
    await service.send(['ann', 25, 'watch']);
    expect((await trained()).manifest.counts.users).toBe(1);
    await service.remove('/users/ann');
    expect((await trained()).manifest.counts).toMatchObject({ users: 0, movies: 80 });
  });
});
