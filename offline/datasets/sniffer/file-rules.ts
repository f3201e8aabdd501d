import { posix } from 'node:path';
import type { DataFile } from '../sources/source.js';
import { HEADERS } from './headers.js';
import { movieColumnsIn } from './movie-columns.js';
import { idPlaceOf } from './movie-rules.js';
import { type Cells, placeOf } from './sample.js';

const TABLE_FILE = /\.(csv|tsv|dat|txt|parquet|jsonl?|ndjson|inter|item)(\.gz)?$/i;
const PART = /^(part[-._]|mv_)\d/i;

export const isTableFile = ({ name, parts }: DataFile): boolean =>
  Boolean(parts) || TABLE_FILE.test(name);

type Has = (meaning: keyof typeof HEADERS) => boolean;

/** The table that a file holds, by its columns. The first that fits applies. */
const FILE_RULES: Readonly<Record<string, (has: Has) => boolean>> = {
  tags: (has) => has('user') && has('movie') && has('tag') && !has('rating'),
  ratings: (has) =>
    has('user') &&
    (has('movie') || (has('title') && (has('rating') || has('count') || has('time')))),
  genome_scores: (has) => has('movie') && has('tagId') && has('relevance'),
  genome_tags: (has) => has('tagId') && has('tag') && !has('movie'),
  listed_movies: (has) => !has('user') && has('ownMovie') && has('title'),
  links: (has) => has('movie') && has('imdb'),
};

/** `ratedKey` is what the ratings call their column of movies. A file with genres alone is a last resort. */
export function tableOf(sample: Cells, ratedKey = ''): string | undefined {
  const has: Has = (meaning) =>
    placeOf(
      sample,
      meaning === 'ownMovie' && ratedKey ? [...HEADERS.ownMovie, ratedKey] : HEADERS[meaning],
    ) >= 0;
  const found = Object.keys(FILE_RULES).find((table) => FILE_RULES[table](has));
  if (found || !describesMovies(sample, ratedKey)) return found;
  const isListing = movieColumnsIn(sample, -1).some(
    ({ name }) => name === 'genres' || name === 'year',
  );
  return has('movie') && isListing ? 'untitled_movies' : 'movie_details';
}

/** Whether it has ids of movies and some field of theirs. With a bare `id`, it must be one that only a movie has. */
export function describesMovies(sample: Cells, ratedKey = ''): boolean {
  const id = idPlaceOf(sample, ratedKey);
  if (!sample.header || id < 0 || placeOf(sample, HEADERS.user) >= 0) return false;
  if (id === placeOf(sample, ['id'])) return placeOf(sample, HEADERS.movieOnly) >= 0;
  return movieColumnsIn(sample, id).length > 0;
}

/** Makes one file of each folder of parts, with that folder's name. */
export function withPartsJoined(files: readonly DataFile[]): DataFile[] {
  const isPart = ({ name }: DataFile): boolean => PART.test(posix.basename(name));
  const folders = [...new Set(files.filter(isPart).map(({ name }) => posix.dirname(name)))];
  const joined = folders.map((folder): DataFile => {
    const parts = files.filter((file) => isPart(file) && posix.dirname(file.name) === folder);
    return { ...parts[0], name: folder === '.' ? 'part-*' : folder, parts };
  });
  const isMarker = ({ name }: DataFile): boolean =>
    folders.includes(posix.dirname(name)) && posix.basename(name).startsWith('_');
  return [...files.filter((file) => !isPart(file) && !isMarker(file)), ...joined];
}

/** Files whose names differ only in their numbers, such as those of years, are one table too. */
export function withNumberedJoined(files: readonly DataFile[]): DataFile[] {
  const groups = new Map<string, DataFile[]>();
  for (const file of files) {
    const pattern = file.name.replace(/\d+/g, '*');
    groups.set(pattern, [...(groups.get(pattern) ?? []), file]);
  }
  const inOrder = new Intl.Collator('en', { numeric: true });
  return Array.from(groups, ([name, parts]) =>
    parts.length === 1
      ? parts[0]
      : { ...parts[0], name, parts: parts.sort((a, b) => inOrder.compare(a.name, b.name)) },
  );
}
