import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { UNLISTED } from '../../../models/catalogue/movie-fields.js';
import { openDataset } from '../../../offline/datasets/open-dataset.js';
import { DuckDb, sqlText } from '../../../offline/engines/duckdb.js';
import { scratch } from '../../support/scratch.js';
import { HEADER, loneFile, readBack, refusal } from './read-back.js';

const ROWS = [
  [2, 10, 3.5, 1000000001],
  [1, 20, 5, 1000000000],
];
const ratings = (delimiter: string) => ROWS.map((row) => `${row.join(delimiter)}\n`).join('');

async function parquet(select: string) {
  const folder = scratch();
  const database = await DuckDb.open({ folder });
  await database.run(`COPY (${select}) TO ${sqlText(join(folder, 'mine.parquet'))}`);
  database.close();
  return join(folder, 'mine.parquet');
}

describe('layouts', () => {
  it('reads every MovieLens CSV table', async () => {
    const { data, rows, warnings } = await readBack({
      'ratings.csv': HEADER + ratings(','),
      'movies.csv':
        'movieId,title,genres\n10,"Owl, The (1999)",Drama|War|drama\n5,=1+1,(no genres listed)\n',
      'links.csv': 'movieId,imdbId,tmdbId\n10,0001234,77\n5,99,\n4,1,1\n',
      'tags.csv':
        "userId,movieId,tag,timestamp\n9,30, Slow ,1\n1,30,slow,1\n1,10,O'Brien,1\n1,10,,1\n",
      'genome-tags.csv': 'tagId,tag\n2,calm\n1,007\n',
      'genome-scores.csv': 'movieId,tagId,relevance\n40,2,0.5\n10,1,0.25\n10,2,1\n',
    });
    expect(rows).toEqual(ROWS);
    expect(data.userIds).toEqual([1, 2]);
    expect(data.movieIds).toEqual([5, 10, 20, 30, 40]);
    expect(data.movies.slice(0, 3)).toEqual([
      { ...UNLISTED, title: '=1+1', imdbId: '0000099' },
      {
        ...UNLISTED,
        title: 'Owl, The (1999)',
        year: 1999,
        genres: ['Drama', 'War'],
        imdbId: '0001234',
        tmdbId: 77,
      },
      UNLISTED,
    ]);
    expect(data.genome).toEqual({
      tags: ['007', 'calm'],
      movies: Uint32Array.of(1, 4),
      scores: Float32Array.of(0.25, 1, 0, 0.5),
    });
    expect(data.tagCounts).toEqual({
      tags: ["o'brien", 'slow'],
      movieIndexes: Uint32Array.of(1, 3),
      tagIndexes: Uint32Array.of(0, 1),
      counts: Uint32Array.of(1, 2),
    });
    expect(warnings).toEqual([]);
  });

  it('reads the :: layout, where quotes are text and times may be absent', async () => {
    const { data, rows } = await readBack({
      'ratings.dat': '1::10::4.5\n',
      'movies.dat': '10::"Owls": One, Two (2001)::Drama|War\n',
      'tags.dat': '1::10::"so-so"::1000000000\n',
    });
    expect(rows).toEqual([[1, 10, 4.5, null]]);
    expect(data.movies[0]).toMatchObject({
      title: '"Owls": One, Two (2001)',
      genres: ['Drama', 'War'],
    });
    expect(data.tagCounts?.tags).toEqual(['"so-so"']);
  });

  it('reads the 100K layout', async () => {
    const { data, rows, warnings } = await readBack({
      'u.data': ratings('\t'),
      'u.item': Buffer.from(
        '10|Café, Le (1990)|01-Jan-1990||http://x|0|1|1\n20|Owl||||0|0|0\n',
        'latin1',
      ),
      'u.genre': 'Action|0\nDrama|1\nWar|2\n\n',
    });
    expect(rows).toEqual(ROWS);
    expect(data.movies).toEqual([
      { ...UNLISTED, title: 'Café, Le (1990)', year: 1990, genres: ['Drama', 'War'] },
      { ...UNLISTED, title: 'Owl', year: null, genres: [] },
    ]);
    expect(warnings).toEqual([]);
  });

  it('reads the piped layout, with keywords in one field or in several', async () => {
    const { data, rows } = await readBack({
      'ratings.csv': ratings('|'),
      'movies.csv': '10|"A|B, C"|"Drama|War"\n20|"Owl"|"Drama"|"War"|"Noir"\n30|"None"\n',
    });
    expect(rows).toEqual(ROWS);
    expect(data.movies.map(({ title, genres }) => [title, ...genres])).toEqual([
      ['A|B, C', 'Drama', 'War'],
      ['Owl', 'Drama', 'War', 'Noir'],
      ['None'],
    ]);
  });

  it('keeps the later of two rows for a movie, and says so', async () => {
    const { data, warnings } = await readBack({
      'ratings.csv': ratings(','),
      'movies.csv': 'id,title\n10,Old\n10,New\n',
    });
    expect(data.movies[0].title).toBe('New');
    expect(warnings).toEqual([expect.stringContaining('the later row counts')]);
  });

  it('reads only the tables that are asked for', async () => {
    const dataset = await openDataset(
      scratch({ 'ratings.csv': 'broken', 'movies.csv': 'id,title,genres\n1,A,X|Y\n' }),
    );
    await Promise.all([dataset.load('movie_genres'), dataset.load('movie_genres')]);
    expect(await dataset.database.number('SELECT count(*) FROM movie_genres')).toBe(2);
    await expect(dataset.load('tags')).rejects.toThrow('no file of tags');
    await dataset.close();
  });
});

describe('a lone ratings file', () => {
  it('may have no header and any name', async () => {
    expect((await readBack(loneFile("it's [1]*.base", ratings('\t')))).rows).toEqual(ROWS);
  });

  it('holds watches if it has no rating column, or fives when told so', async () => {
    const file = loneFile('views.csv', 'Item ID,note,customer\nx,2,ann\n');
    const { rows, warnings } = await readBack(file);
    expect(rows).toEqual([['ann', 'x', NaN, null]]);
    expect(warnings[0]).toMatch(/note.*--columns rating=NAME/);
    expect((await readBack(file, { feedback: 'ratings' })).rows).toEqual([['ann', 'x', 5, null]]);
  });

  it('takes the names of its columns from the options', async () => {
    const file = loneFile('mine.tsv', 'wer\t"was; ""denn"""\tNote\trating\n1\t2\t3\t4\n');
    const columns = { user: 'wer', movie: 'was; "denn"', rating: 'note' };
    expect((await readBack(file, { columns })).rows).toEqual([[1, 2, 3, null]]);
    expect(await refusal(file)).toMatch(/line 1: no column for the user.*--columns user=NAME/);
    expect(await refusal(file, { columns: { ...columns, time: 'wann' } })).toContain(
      'no column "wann"',
    );
  });

  it('may be Parquet', async () => {
    const file = await parquet(
      `SELECT '007' AS "User Id", 7.0::DOUBLE AS item, 3.5::FLOAT AS stars, TIMESTAMPTZ '2001-09-09 03:46:40+02' AS time`,
    );
    expect((await readBack(file)).rows).toEqual([['007', 7, 3.5, 1e9]]);
  });

  it('names the bad row of a Parquet file', async () => {
    const file = await parquet(
      `FROM (VALUES (1, 1, 4::DOUBLE), (1, 2, 'NaN')) AS t(user_id, item, rating)`,
    );
    expect(await refusal(file)).toContain('row 2: the rating "nan" is not a finite number');
    expect((await readBack(file, { skipBadRows: true })).rows).toEqual([[1, 1, 4, null]]);
  });
});

describe('ids', () => {
  const ids = [
    -3,
    0,
    7,
    900000,
    4294967297,
    2 ** 53 - 1,
    '+7',
    '-0',
    '007',
    '0x7',
    '1e2',
    '7.0',
    '9007199254740992',
    '__proto__',
    'f81d4fae-7dec',
    'é',
  ];

  it('stay distinct and as given, numbers first', async () => {
    const shuffled = [...ids].reverse();
    const { data, rows } = await readBack({
      'ratings.csv': HEADER + shuffled.map((id) => `${id},${id},4,\n`).join(''),
    });
    expect(data.userIds).toEqual(ids);
    expect(data.movieIds).toEqual(ids);
    expect(rows).toEqual(shuffled.map((id) => [id, id, 4, null]));
  });

  it('join and sort in plain SQL, whichever table brings a text id first', async () => {
    const dataset = await openDataset(
      scratch({
        'movies.csv': 'movieId,title\nz,last\n7,first\nb,third\n',
        'ratings.csv': `${HEADER}1,z,1,\n1,007,2,\n1,7,3,\n1,b,4,\n`,
      }),
    );
    await dataset.load('movies', 'ratings');
    expect(
      await dataset.database.rows(
        'SELECT title, rating FROM ratings LEFT JOIN movies USING (movie_id) ORDER BY movie_id',
      ),
    ).toEqual([
      { title: 'first', rating: 3 },
      { title: null, rating: 2 },
      { title: 'third', rating: 4 },
      { title: 'last', rating: 1 },
    ]);
    await dataset.close();
  });

  it.each(['007', '7.4', '1e2', '+7', '9007199254740993'])(
    'keep %s at the end of a long file of integers',
    async (id) => {
      const { data } = await readBack({
        'ratings.csv': `${HEADER}${'7,1,4.5,1000000000\n'.repeat(60_000)}${id},1,4.5,1000000000`,
      });
      expect(data.userIds).toEqual([7, id]);
    },
  );

  // Long enough for DuckDB to share it among threads.
  it.each([
    ['clean', ''],
    ['mended', '\n'],
  ])('keep the order of a long %s file, re-ratings included', async (_path, above) => {
    const count = 300_000;
    const lines = Array.from(
      { length: count },
      (_, at) => `${'u'.repeat(60)}${at % 7},${at % 5},4,${1e9 + at}\n`,
    );
    const { data } = await readBack({ 'ratings.csv': above + HEADER + lines.join('') });
    expect(data.ratings.users).toHaveLength(count);
    expect(data.ratings.times?.every((time, at) => time === 1e9 + at)).toBe(true);
    expect(data.ratings.users.every((user, at) => user === at % 7)).toBe(true);
  });
});
