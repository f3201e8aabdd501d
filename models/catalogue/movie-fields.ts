// The one declaration of a movie's fields. Requests, answers, OpenAPI, the log and its export, the
// reading of files and the stored model all follow from it. docs/extending.md adds one.
import type { z } from 'zod';
import type { Id } from '../ids.js';
import { flag, imdbId, names, tags, text, tmdbId, wholeNumber } from './field-types.js';
import { keywordSet } from './min-hash.js';

/**
 * Each field has a type with its limit, a description for OpenAPI, and its `headers` in files: in
 * lower case, without separators, and the likeliest first.
 */
export const MOVIE_FIELDS = {
  title: {
    ...text(1000),
    description: 'As it is shown, with or without its year',
    // prettier-ignore
    headers: [
      'title', 'movietitle', 'name', 'moviename', 'itemname', 'filmtitle', 'booktitle',
      'primarytitle', 'originaltitle',
    ],
  },
  year: {
    ...wholeNumber(0, 9999),
    description: 'By default, the year in brackets at the end of a title that is given',
    // prettier-ignore
    headers: [
      'year', 'releaseyear', 'releasedate', 'released', 'startyear', 'yearofrelease',
      'productionyear',
    ],
  },
  genres: {
    ...names(100, distinctGenres),
    description: 'They are matched in any letter case',
    headers: ['genres', 'genre', 'keywords', 'class', 'categories', 'category', 'listedin'],
  },
  // Tags become the movie's tag vector and are not kept themselves, so their type has no `output`.
  tags: { ...tags(2000), description: 'Names that the model does not have take no effect in it' },
  labels: {
    ...names(300),
    description: 'Free strings to filter and boost by, such as `region:DE`',
    headers: ['labels'],
  },
  imdbId: {
    ...imdbId,
    description: 'Its id on IMDb',
    headers: ['imdbid', 'imdb', 'const', 'tconst'],
  },
  tmdbId: { ...tmdbId, description: 'Its id on TMDB', headers: ['tmdbid', 'tmdb'] },
  available: {
    ...flag(true),
    description: '`false` keeps it out of every list',
    headers: ['available', 'isavailable'],
  },
};

type Fields = typeof MOVIE_FIELDS;

/** A field that the model keeps, and that `GET /movies/{id}` returns. */
export type DetailName = {
  [Name in keyof Fields]: Fields[Name] extends { output: unknown } ? Name : never;
}[keyof Fields];

type Values = { readonly [Name in keyof Fields]: z.output<Fields[Name]['input']> };

export type MovieDetails = Pick<Values, DetailName>;

/** A field that is left out stays as it was. */
export type MovieChange = { readonly movieId: Id } & Partial<Values>;

export const DETAIL_NAMES = Object.entries(MOVIE_FIELDS).flatMap(([name, field]) =>
  'output' in field ? (name as DetailName) : [],
);

export function detailsFrom(valueOf: (name: DetailName) => unknown): MovieDetails {
  return Object.fromEntries(DETAIL_NAMES.map((name) => [name, valueOf(name)])) as MovieDetails;
}

/** A movie of which only the id is known. */
export const UNLISTED = detailsFrom((name) => MOVIE_FIELDS[name].empty);

export function withChange(details: MovieDetails, change: Partial<Values>): MovieDetails {
  return detailsFrom((name) => (change[name] === undefined ? details[name] : change[name]));
}

function distinctGenres(genres: readonly string[]): string[] {
  const left = new Set(keywordSet(genres));
  return genres
    .filter((genre) => [...keywordSet([genre])].some((keyword) => left.delete(keyword)))
    .map((genre) => genre.trim());
}
