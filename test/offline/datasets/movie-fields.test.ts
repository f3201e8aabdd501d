import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { silentProgress } from '../../../common/progress.js';
import {
  mergedChange,
  MOVIE_FIELDS,
  type MovieChange,
  UNLISTED,
  withChange,
} from '../../../models/catalogue/movie-fields.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { readData } from '../../../offline/evaluate/read-split.js';
import { movieEntries } from '../../../services/api/new-entries.js';
import { moviesRequest } from '../../../services/api/schemas/catalogue.js';
import { exportToFolder } from '../../../services/ratings/export-log.js';
import { openLog } from '../../../services/ratings/open-log.js';
import { scratch } from '../../support/scratch.js';

const RATINGS = { 'ratings.csv': 'userId,movieId,rating\n1,1,5\n1,2,4\n' };

async function read(files: Record<string, string>) {
  const warnings: string[] = [];
  const progress = { ...silentProgress, warn: (message: string) => void warnings.push(message) };
  const { movies } = await readData(scratch({ ...RATINGS, ...files }), { progress });
  return { movies, warnings };
}

it('reads every field from the file of movies, and from converted data', async () => {
  const file =
    'Movie ID,Labels,Name,Is Available,IMDb ID,TMDB ID\n1,"[""kids"", ""region:DE""]",Heat (1995),No,113277,949.0\n2,[],Up,TRUE,NULL,\n';
  const heat = { title: 'Heat (1995)', year: 1995, labels: ['kids', 'region:DE'] };
  const movies = [
    { ...UNLISTED, ...heat, available: false, imdbId: '0113277', tmdbId: 949 },
    { ...UNLISTED, title: 'Up' },
  ];
  expect(await read({ 'movies.csv': file })).toEqual({ movies, warnings: [] });
  const converted = scratch();
  await convertDataset(scratch({ ...RATINGS, 'movies.csv': file }), converted);
  expect((await readData(converted)).movies).toEqual(movies);
});

it('keeps a movie whose field cannot be read, and names the field and the cell', async () => {
  expect(
    await read({ 'movies.csv': 'movieId,title,available\n1,Heat,soon\n2,Up,0\n' }),
  ).toMatchObject({
    movies: [
      { title: 'Heat', available: true },
      { title: 'Up', available: false },
    ],
    warnings: [expect.stringMatching(/available cannot be read for 1 of the movies.*"soon"/)],
  });
});

it('prefers the ids in the links, where they have one', async () => {
  const { movies } = await read({
    'movies.csv': 'movieId,title,tmdbId\n1,Heat,1\n2,Up,2\n',
    'links.csv': 'movieId,imdbId,tmdbId\n1,0113277,949\n2,1049413,\n',
  });
  expect(movies.map(({ tmdbId }) => tmdbId)).toEqual([949, 2]);
});

it("reads back the movies of a log's export", async () => {
  const heat = { title: 'Heat, "the long cut"', year: 1995, genres: ['Crime', 'Drama'] };
  const others = {
    labels: ['a', 'b c'],
    imdbId: '0113277',
    tmdbId: 949,
    available: false,
    description: 'Two lines,\nand "marks".',
    cast: ['Rusk Belford, Jr.'],
    minAge: 0,
    metadata: { a: [1] },
  };
  const request = { movies: [{ movieId: 1, ...heat }, { movieId: 2 }, { movieId: 1, ...others }] };
  const [log, folder] = [await openLog(join(scratch(), 'ratings.db')), scratch()];
  await log.append(movieEntries(moviesRequest.parse(request)));
  await exportToFolder(log, folder).finally(() => log.close());
  const file = readFileSync(join(folder, 'movies.csv'), 'utf8');
  expect(file).toMatch(/^movieId,title,genres,/);
  expect(await read({ 'movies.csv': file })).toEqual({
    movies: [{ ...UNLISTED, ...heat, ...others }, UNLISTED],
    warnings: [],
  });
});

const TITLES = { 'movies.csv': 'movieId,title,genres\n1,Heat,Crime\n2,Up,Comedy\n' };
const HEAT = {
  title: 'Heat',
  genres: ['Crime'],
  description: 'A crew, and a cop.',
  cast: ['Ulla Quenby', 'Rusk Belford'],
  runtime: 170,
  minAge: 17,
};

it.each([
  [
    'JSON lines',
    {
      'more.jsonl':
        '{"movieId": 1, "overview": "A crew, and a cop.", "cast": ["Ulla Quenby", "Rusk Belford"], "runtime": 170.0, "mpaa": "R"}\n{"movieId": 2, "overview": null, "cast": []}\n',
    },
  ],
  [
    'a spreadsheet',
    {
      'more.csv':
        '\ufeffMovie ID;Plot;Actors;Duration;Rating\r\n1;A crew, and a cop.;Ulla Quenby, Rusk Belford;2h 50m;TV-MA\r\n',
    },
  ],
  [
    "TMDB's lists",
    {
      'more.csv': `movieId,synopsis,cast,runtime,certification\n1,"A crew, and a cop.","[{'id': 1, 'name': 'Ulla Quenby'}, {'id': 2, 'name': 'Rusk Belford'}]",170,R\n2,,[],0,NR\n`,
    },
  ],
  [
    'a file for each field',
    {
      'plots.csv': 'movieId,summary\n1,"A crew, and a cop."\n',
      'people.csv': 'movieId,cast\n1,Ulla Quenby|Rusk Belford\n',
      'facts.tsv': 'movieId\truntime\tminAge\n1\t170\t17\n',
    },
  ],
])('adds the details in %s to the movies', async (_, files) => {
  const movies = [
    { ...UNLISTED, ...HEAT },
    { ...UNLISTED, title: 'Up', genres: ['Comedy'] },
  ];
  expect(await read({ ...TITLES, ...files })).toEqual({ movies, warnings: [] });
  const converted = scratch();
  await convertDataset(scratch({ ...RATINGS, ...TITLES, ...files }), converted);
  expect((await readData(converted)).movies).toEqual(movies);
});

it('reads a row for each person, a tagline with the description, and keywords as tags', async () => {
  const { movies } = await read({
    ...TITLES,
    'directors.csv': 'movieId,director\n1,Tavi Normere\n1,Adra Peldora\n2,Tavi Normere\n',
    'plots.csv': 'movieId,overview,tagline,keywords\n1,A crew.,Run.,heist|bank\n',
  });
  expect(movies[0]).toMatchObject({
    genres: ['Crime'],
    directors: ['Adra Peldora', 'Tavi Normere'],
    description: expect.stringMatching(/^A crew\.\s+Run\.$/),
    tags: [
      ['heist', 1],
      ['bank', 1],
    ],
  });
});

it('keeps the start of a description that is too long, and says so', async () => {
  const { movies, warnings } = await read({
    'movies.csv': `movieId,title,plot\n1,Heat,${'ab '.repeat(4000)}\n`,
  });
  expect(movies[0].description).toBe('ab '.repeat(4000).slice(0, 10_000));
  expect(warnings).toEqual([expect.stringContaining('description')]);
});

it('reads a certificate as an age', () => {
  const ages = {
    G: 0,
    'TV-Y': 0,
    'TV-G': 0,
    U: 0,
    PG: 7,
    'TV-Y7': 7,
    'TV-PG': 7,
    'PG-13': 13,
    'TV-14': 14,
    R: 17,
    'tv-ma': 17,
    'NC-17': 18,
    'FSK 12': 12,
    '12A': 12,
    '16+': 16,
    NR: null,
  };
  expect(Object.keys(ages).map(MOVIE_FIELDS.minAge.fromCell)).toEqual(Object.values(ages));
});

it('merges changes into one that does the same', () => {
  const labels = fc.uniqueArray(fc.constantFrom(...'abcd'));
  const change = fc.record(
    { movieId: fc.constant(1), labels, addLabels: labels, removeLabels: labels },
    { requiredKeys: ['movieId'] },
  );
  fc.assert(
    fc.property(labels, fc.array(change, { minLength: 1, maxLength: 5 }), (first, changes) => {
      const start = { ...UNLISTED, labels: first };
      const merged = changes.reduce<MovieChange>((sum, one) => mergedChange(sum, one), {
        movieId: 1,
      });
      expect(withChange(start, merged).labels.toSorted()).toEqual(
        changes.reduce(withChange, start).labels.toSorted(),
      );
    }),
    { numRuns: 1000 },
  );
});
