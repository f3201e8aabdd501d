import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { silentProgress } from '../../../common/progress.js';
import { UNLISTED } from '../../../models/catalogue/movie-fields.js';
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
  const others = { labels: ['a', 'b c'], imdbId: '0113277', tmdbId: 949, available: false };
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
