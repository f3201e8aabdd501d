// The one declaration of a movie's fields. Requests, answers, OpenAPI, the log and its export, the
// reading of files and the stored model all follow from it. docs/extending.md adds one.
import type { z } from 'zod';
import type { Id } from '../ids.js';
import { windows } from './availability.js';
import {
  age,
  flag,
  imdbId,
  jsonObject,
  minutes,
  names,
  ordinal,
  otherMovie,
  prose,
  tags,
  text,
  tmdbId,
  webAddress,
  wholeNumber,
} from './field-types.js';
import { keywordSet } from './min-hash.js';

/**
 * Each field has a type with its limit, a description for OpenAPI, and its `headers` in files: in
 * lower case, without separators, and the likeliest first. A `vague` header counts only if most of its
 * cells fit the pattern. A model keeps an `isBulky` field packed, and unpacks it for one movie at a time.
 */
export const MOVIE_FIELDS = {
  title: {
    ...text(1000),
    description: 'As it is shown, with or without its year',
    // prettier-ignore
    headers: [
      'title', 'movietitle', 'name', 'moviename', 'itemname', 'filmtitle', 'booktitle',
      'episodetitle', 'episodename', 'seriestitle', 'seriesname', 'showtitle', 'showname',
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
    headers: ['genres', 'genre', 'class', 'categories', 'category', 'listedin', 'keywords'],
  },
  // Answers show the movie's tag vector instead, so this type has no `output`.
  tags: {
    ...tags(2000),
    description: 'Its keywords. Only names that the model has go into its tag vector',
    headers: ['keywords', 'plotkeywords', 'tags', 'tag', 'keyword'],
    isBulky: true,
  },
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
  description: {
    ...prose(10_000),
    description: 'What it is about, as plain text',
    headers: ['description', 'overview', 'plot', 'synopsis', 'summary', 'plotsummary'],
    isBulky: true,
  },
  cast: {
    ...names(500),
    description: 'The leading roles first',
    headers: ['cast', 'actors', 'starring', 'actor'],
    isBulky: true,
  },
  directors: {
    ...names(100),
    description: 'Who directed it',
    headers: ['directors', 'director', 'directedby'],
    isBulky: true,
  },
  languages: {
    ...names(100),
    description: 'Those that are spoken in it, the main one first',
    headers: ['languages', 'spokenlanguages', 'language', 'originallanguage'],
    isBulky: true,
  },
  runtime: {
    ...minutes(100_000),
    description: 'In minutes',
    headers: ['runtime', 'runtimeminutes', 'runtimemins', 'durationminutes', 'minutes'],
    // A longer number may be in seconds.
    vague: { headers: ['duration', 'length'], cells: /^\d{1,3}(\.0)?$|\d *[hm]|:\d\d:/i },
  },
  minAge: {
    ...age(99),
    description: 'The youngest age that it suits',
    // prettier-ignore
    headers: [
      'minage', 'agerating', 'agelimit', 'certificate', 'certification', 'agecertification', 'mpaa',
      'mpaarating', 'contentrating', 'maturityrating', 'officialrating', 'fsk',
    ],
    vague: { headers: ['rating', 'rated'], cells: /^(TV|PG|NC|FSK|[GRU]$|\d+[+A]$)/i },
  },
  imageUrl: {
    ...webAddress(2000),
    description: 'Of its poster. Usher never fetches it',
    headers: ['imageurl', 'posterurl', 'posterlink', 'thumbnailurl'],
    vague: { headers: ['poster', 'image', 'thumbnail'], cells: /^https?:/i },
    isBulky: true,
  },
  metadata: {
    ...jsonObject(4096),
    description: 'Any JSON object of up to 4 KB, which is returned untouched',
    headers: ['metadata'],
    isBulky: true,
  },
  availability: {
    ...windows,
    description:
      'With any windows, it is on offer only inside one of them. `from` and `until` are epoch seconds',
    headers: ['availability', 'windows'],
  },
  seriesId: {
    ...otherMovie,
    description: 'It makes the movie an episode of that title',
    headers: ['seriesid', 'showid', 'parenttconst', 'tvshowid'],
  },
  season: {
    ...ordinal(9999),
    description: 'Of an episode. Season 0 has the specials',
    headers: ['season', 'seasonnumber', 'seasonno', 'seasonnum'],
  },
  episode: {
    ...ordinal(99_999),
    description: 'Its number within the season',
    headers: ['episode', 'episodenumber', 'episodeno', 'episodenum'],
  },
};

type Fields = typeof MOVIE_FIELDS;

export type DetailName = keyof Fields;

/** A field that `GET /movies/{id}` returns. */
export type ShownName = {
  [Name in DetailName]: Fields[Name] extends { output: unknown } ? Name : never;
}[DetailName];

export type MovieDetails = { readonly [Name in DetailName]: z.output<Fields[Name]['input']> };

export type ShownDetails = Pick<MovieDetails, ShownName>;

/** A field that is left out stays as it was. Of the labels, `labels` applies first and `addLabels` last. */
export interface MovieChange extends Partial<MovieDetails> {
  readonly movieId: Id;
  readonly addLabels?: readonly string[];
  readonly removeLabels?: readonly string[];
}

export const DETAIL_NAMES = Object.keys(MOVIE_FIELDS) as DetailName[];

export const SHOWN_NAMES = DETAIL_NAMES.filter(
  (name): name is ShownName => 'output' in MOVIE_FIELDS[name],
);

export function detailsFrom(valueOf: (name: DetailName) => unknown): MovieDetails {
  return Object.fromEntries(DETAIL_NAMES.map((name) => [name, valueOf(name)])) as MovieDetails;
}

/** A movie of which only the id is known. */
export const UNLISTED = detailsFrom((name) => MOVIE_FIELDS[name].empty);

export function withChange(details: MovieDetails, change: MovieChange): MovieDetails {
  const labels = relabelled(change.labels ?? details.labels, change);
  const given = { ...change, labels };
  return detailsFrom((name) => (given[name] === undefined ? details[name] : given[name]));
}

/** One change that does what these two do in turn. */
export function mergedChange(first: MovieChange | undefined, second: MovieChange): MovieChange {
  const merged = { ...first, ...second };
  if (!merged.addLabels && !merged.removeLabels) return merged;
  const { addLabels = [], removeLabels = [] } = (second.labels ? undefined : first) ?? {};
  return {
    ...merged,
    addLabels: relabelled(addLabels, second),
    removeLabels: [...new Set([...removeLabels, ...(second.removeLabels ?? [])])],
  };
}

function relabelled(
  labels: readonly string[],
  { addLabels, removeLabels }: MovieChange,
): readonly string[] {
  if (!addLabels && !removeLabels) return labels;
  const kept = labels.filter((label) => !removeLabels?.includes(label));
  return [...new Set([...kept, ...(addLabels ?? [])])];
}

/** Whether it says more of a movie than its title, genres and tags do. */
export function isDescribed({
  description,
  cast = [],
  directors = [],
}: Partial<MovieDetails>): boolean {
  return Boolean(description?.trim()) || cast.length + directors.length > 0;
}

function distinctGenres(genres: readonly string[]): string[] {
  const left = new Set(keywordSet(genres));
  return genres
    .filter((genre) => [...keywordSet([genre])].some((keyword) => left.delete(keyword)))
    .map((genre) => genre.trim());
}
