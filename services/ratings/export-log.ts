import { type FileHandle, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../common/input-error.js';
import {
  DETAIL_NAMES,
  mergedChange,
  type MovieChange,
  UNLISTED,
  withChange,
} from '../../models/catalogue/movie-fields.js';
import { isUserEvent } from '../../models/events/entry.js';
import { EVENT_FIELD_NAMES } from '../../models/events/event-fields.js';
import type { Id } from '../../models/ids.js';
import { FORMULA_START } from '../../models/reports/formula-start.js';
import { judgedPages } from './compaction/judge-entries.js';
import type { RatingsLog } from './ratings-log.js';
import { entriesOfUser, type Exported } from './user-entries.js';

const MOVIE_COLUMNS = [...new Set(['movieId', 'title', 'genres', ...DETAIL_NAMES] as const)];

const HEADERS = {
  'entries.jsonl': '',
  'ratings.csv': 'userId,movieId,rating,timestamp\n',
  'events.csv': csvLine(EVENT_FIELD_NAMES),
  'movies.csv': csvLine(MOVIE_COLUMNS),
};
type FileName = keyof typeof HEADERS;
const FILE_NAMES = Object.keys(HEADERS) as FileName[];

/** The log a page at a time, oldest first, without anything that was erased, forgotten or deleted. */
export async function* exportedEntries(log: RatingsLog, user?: Id): AsyncGenerator<Exported[]> {
  if (user !== undefined) {
    yield await entriesOfUser(log, user);
    return;
  }
  for await (const batches of judgedPages(log)) {
    if (!batches)
      throw new Error('The ratings log was compacted while it was read. Export it again.');
    yield batches
      .flatMap(({ entries }) => entries)
      .filter(({ status }) => status !== 'removed')
      .map(({ entry, status }) => ({ entry, stillCounts: status === 'kept' }));
  }
}

export function jsonLines(page: readonly Exported[]): string {
  return page.map(({ entry }) => `${JSON.stringify(entry)}\n`).join('');
}

/** Gives the number of entries. */
export async function exportToFolder(log: RatingsLog, folder: string, user?: Id): Promise<number> {
  await log.check();
  await prepareFolder(folder);
  const draftOf = (name: FileName): string => join(folder, `.${name}.part`);
  const files = {} as Record<FileName, FileHandle>;
  const movies = new Map<Id, MovieChange>();
  let count = 0;
  try {
    for (const name of FILE_NAMES)
      await (files[name] = await open(draftOf(name), 'w')).appendFile(HEADERS[name]);
    for await (const page of exportedEntries(log, user)) {
      const [ratings, events]: string[][] = [[], []];
      for (const { entry, stillCounts } of page) {
        if (entry.type === 'putMovie')
          movies.set(
            entry.movie.movieId,
            mergedChange(movies.get(entry.movie.movieId), entry.movie),
          );
        if (!isUserEvent(entry)) continue;
        events.push(csvLine(EVENT_FIELD_NAMES.map((name) => entry[name])));
        const { userId, movieId, type, value, timestamp } = entry;
        if (type === 'rate' && stillCounts)
          ratings.push(csvLine([userId, movieId, value, timestamp]));
      }
      await files['entries.jsonl'].appendFile(jsonLines(page));
      await files['ratings.csv'].appendFile(ratings.join(''));
      await files['events.csv'].appendFile(events.join(''));
      count += page.length;
    }
    await files['movies.csv'].appendFile(Array.from(movies.values(), movieLine).join(''));
    for (const name of FILE_NAMES) await rename(draftOf(name), join(folder, name));
    return count;
  } finally {
    for (const file of Object.values(files)) await file.close();
    for (const name of FILE_NAMES) await rm(draftOf(name), { force: true });
  }
}

/** A folder of data has a ratings.csv too, which must not be lost. */
async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch(({ message }: Error) => {
    throw new InputError(`Cannot make the folder ${folder}: ${message}`);
  });
  const present = await readdir(folder);
  const taken = FILE_NAMES.find((name) => present.includes(name));
  if (taken && !present.includes('entries.jsonl')) {
    throw new InputError(
      `${folder} has a ${taken} that is not from an export. Choose another --out.`,
    );
  }
}

function movieLine(change: MovieChange): string {
  const cells = {
    ...change,
    labels: withChange(UNLISTED, change).labels,
    tags: change.tags?.flatMap(([name, relevance]) => (relevance > 0 ? name : [])),
    availability: change.availability && JSON.stringify(change.availability),
    metadata: change.metadata && JSON.stringify(change.metadata),
  };
  return csvLine(MOVIE_COLUMNS.map((name) => cells[name]));
}

function csvLine(values: readonly unknown[]): string {
  const texts = values.map((value) => {
    const cell = Array.isArray(value) ? value.join('|') : (value ?? '');
    if (typeof cell !== 'string') return JSON.stringify(cell);
    const text = FORMULA_START.test(cell) ? `'${cell}` : cell;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${texts.join(',')}\n`;
}
