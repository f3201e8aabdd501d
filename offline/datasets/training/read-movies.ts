import { type MovieDetails, UNLISTED } from '../../../models/catalogue/catalogue.js';
import { canonicalId } from '../../../models/ids.js';
import type { LoadedTables } from '../duckdb-dataset.js';
import type { IdLookup } from './id-lookup.js';

interface MovieRow {
  readonly movie_id: bigint;
  readonly title: string | null;
  readonly year: number | null;
  readonly genres: string;
}

interface LinkRow {
  readonly movie_id: bigint;
  readonly imdb_id: string | null;
  readonly tmdb_id: string | null;
}

export async function readMovies(dataset: LoadedTables, lookup: IdLookup): Promise<MovieDetails[]> {
  const { database } = dataset;
  const movies = new Array<MovieDetails>(lookup.size).fill(UNLISTED);
  if (dataset.has('movies')) {
    for (const { movie_id, title, year, genres } of await database.rows<MovieRow>('FROM movies')) {
      movies[lookup.indexOf(movie_id)] = {
        ...UNLISTED,
        title,
        year,
        genres: genres === '' ? [] : genres.split('|'),
      };
    }
  }
  if (dataset.has('links')) {
    for (const { movie_id, imdb_id, tmdb_id } of await database.rows<LinkRow>('FROM links')) {
      const index = lookup.indexOf(movie_id);
      if (lookup.keys[index] !== movie_id) continue;
      // A spreadsheet drops the zeros that pad an IMDb id; pandas writes 862 as 862.0.
      const imdbId =
        imdb_id?.replace(/^(\d+)(\.0+)?$/, (_, digits: string) => digits.padStart(7, '0')) ?? null;
      const tmdbId = tmdb_id === null ? null : canonicalId(tmdb_id.replace(/\.0+$/, ''));
      movies[index] = { ...movies[index], imdbId, tmdbId };
    }
  }
  return movies;
}
