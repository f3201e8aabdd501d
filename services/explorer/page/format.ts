import type { Movie } from './api.js';

const ARTICLE_LAST = /^(.*), (The|A|An|Le|La|Les|Il|El|Das|Der|Die)$/;

/** A title of MovieLens as people say it: "Boat, The (Das Boot) (1981)" is "The Boat". */
export function titleOf({ movieId, title, year }: Movie): string {
  if (title === null) return `Film ${movieId}`;
  if (!title.endsWith(` (${year})`)) return title;
  return title.replace(/( \([^()]*\))+$/, '').replace(ARTICLE_LAST, '$2 $1');
}

export function countText(count: number, noun?: string): string {
  const number = count.toLocaleString('en');
  return noun ? `${number} ${noun}${count === 1 ? '' : 's'}` : number;
}

/** A report's cell. Whole numbers may be years or ids, so they get no separators. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (Array.isArray(value)) return value.map(cellText).join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** `avgRating` as "avg rating". */
export function wordsOf(name: string): string {
  return name
    .replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)
    .replaceAll('-', ' ');
}

export function timeText(iso: string): string {
  return new Date(iso).toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'short' });
}
