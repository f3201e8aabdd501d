import { beforeAll, describe, expect, it } from 'vitest';
import { expectRows, type Given, open, openConverted, type Opened } from './harness.js';
import { castFiles, plainCastReports } from './plain-cast-reports.js';

const QUESTIONS: [string, Given][] = [
  ...['Actor A', 'Actor A ', "O'Actor", '"Quoted" Actor', '', 'Actor Y'].flatMap((actor) =>
    ['filmography', 'constant-co-stars', 'constant-co-stars-summary', 'co-actor-counts'].map(
      (name): [string, Given] => [name, { actor }],
    ),
  ),
  ['cast', { title: 'Movie 1' }],
  ['cast', { title: 'Movie 0' }],
  ['genre-counts', {}],
  ['genre-counts', { minMovies: '0' }],
  ['genre-counts', { minMovies: '8' }],
  ['movies-by-year', {}],
  ['split-opinion', {}],
  ['split-opinion', { positive: 'Good', negative: '%' }],
  ['split-opinion', { positive: "' OR 1=1 --" }],
  ['rating-extremes', {}],
  ['yearly-extremes', {}],
  ['yearly-extremes', { from: '2004', to: '2005' }],
  ['yearly-extremes', { from: '2007', to: '2010' }],
  ...['0', '4', '5'].flatMap((minRating): [string, Given][] => [
    ['no-flop-actors', { minRating }],
    ['no-flop-summary', { minRating }],
  ]),
  ['actor-longevity', {}],
  ['co-actor-counts', {}],
  ...['1', '2', '3', '17', '30'].map((movieId): [string, Given] => [
    'similar-movies',
    { movieId, n: '99' },
  ]),
  ['similar-movies', { title: 'Movie 2' }],
];

describe('the cast reports', () => {
  let cast: Opened;
  beforeAll(async () => {
    cast = await open(castFiles);
  });

  it.each(QUESTIONS)('%s %j is as a plain computation gives', async (name, given) => {
    expectRows(await cast.report(name, given), plainCastReports[name](given));
  });

  it('give the same from Parquet', async () => {
    const converted = await openConverted(castFiles);
    for (const [name, given] of new Map(QUESTIONS)) {
      expectRows(await converted.report(name, given), plainCastReports[name](given));
    }
  });

  it('warn of a title that several movies have', async () => {
    cast.warnings.length = 0;
    await cast.report('similar-movies', { title: 'Movie 20' });
    await cast.report('similar-movies', { title: 'Movie 3' });
    expect(cast.warnings).toEqual([expect.stringContaining('2 movies are called "Movie 3"')]);
  });

  it('offer near matches for an unknown actor', async () => {
    await expect(cast.report('filmography', { actor: "O'Actr" })).rejects.toThrow(
      `no actor "O'Actr". Did you mean "O'Actor"`,
    );
  });

  it('score movies of which none is rated', async () => {
    const unrated = await open({
      ...castFiles,
      'movies.dat': '91\tA\t2000\t0\t0\n92\tB\t1000\t\\N\t\\N\n',
    });
    expect(await unrated.report('similar-movies', { movieId: '91' })).toEqual([
      { movieId: 92, title: 'B', rating: null, similarity: 30 },
    ]);
    expect(await unrated.report('rating-extremes')).toEqual([]);
  });
});

describe('the cast layout', () => {
  it("is not MovieLens's, and MovieLens's is not it", async () => {
    const { dataset } = await open(castFiles);
    expect(dataset.tables.filter((table) => !table.startsWith('cast_'))).toEqual([]);
    const movieLens = await open({
      'ratings.dat': '1::1::5::1',
      'movies.dat': '1::A::B',
      'genres.dat': '',
    });
    await expect(movieLens.report('movies-by-year')).rejects.toThrow(
      'needs movies.dat (beside actors.dat)',
    );
  });

  it('reads only the files that a report needs', async () => {
    const partial = await open({ 'genres.dat': '1\tWar\n', 'movies.dat': 'broken\0' });
    expect(await partial.report('genre-counts', { minMovies: '0' })).toEqual([
      { genre: 'War', movies: 1 },
    ]);
    await expect(partial.report('co-actor-counts')).rejects.toThrow('needs actors.dat');
  });

  it.each([
    ['actors.dat', '1\t"A" Actor, Jr.\t1\r\n2\t\t\\N\r\n'],
    ['actors.dat', Buffer.from('\ufeff1\t"A" Actor, Jr.\t1\n\n2\t\t\\N\n', 'utf16le')],
    ['actors.dat', '"1"\t"""A"" Actor, Jr."\t"1"\n"2"\t""\t"\\N"\n'],
    ['actors.csv', '1,"""A"" Actor, Jr.",1\n2,,\n'],
    ['Actors.csv', 'Position;Name;Movie Id\n1,0;"""A"" Actor, Jr.";1\nNA;;2\n'],
  ])('reads quotes, empty names and nulls in %s (%#)', async (name, content) => {
    expect(await (await open({ [name]: content })).table('cast_actors')).toEqual([
      [1, '"A" Actor, Jr.', 1],
      [2, '', null],
    ]);
  });

  it.each(['1999.5', '1.999', '0x7', 'soon', '99999999999'])(
    'refuses the year %s',
    async (year) => {
      const files = {
        'actors.dat': '',
        'movies.dat': `1\tA\t1999\t3\t1,200\n2\tB\t${year}\t3\t7\n`,
      };
      await expect((await open(files)).table('cast_movies')).rejects.toThrow(
        `line 2: the year "${year}" is not a whole number`,
      );
      expect(await (await open(files, { skipBadRows: true })).table('cast_movies')).toEqual([
        [1, 'A', 1999, 3, 1200],
      ]);
    },
  );
});
