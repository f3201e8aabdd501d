import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { indexes } from './numbers.js';

// The catalogue of a new service, and viewers whose taste its genres do not show.

export const KINDS = ['Horror', 'Comedy', 'Western', 'Musical'];

/** The genres lie in runs of ids, so a list in the order of ids has only one. */
export const catalogue = indexes(80).map((at) => ({
  movieId: at + 1,
  title: `${String.fromCharCode(65 + (at % 26))}${at} (${1990 + (at % 20)})`,
  genres: [KINDS[Math.floor(at / 20)]],
}));

export const catalogueCsv = `movieId,title,genres\n${catalogue.map((one) => `${Object.values(one).join()}\n`).join('')}`;

export const genresOf = (ids: readonly (string | number)[]) =>
  ids.map((id) => catalogue[Number(id) - 1].genres[0]);

/** The files under a folder that hold a text. */
export function filesWith(text: string, folder: string) {
  const paths = existsSync(folder)
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
    : [];
  return paths.filter((path) => {
    const found = statSync(join(folder, path), { throwIfNoEntry: false });
    return found?.isFile() && readFileSync(join(folder, path)).includes(text);
  });
}

/** Each of ten clubs watches the eight movies whose ids end in its digit, two of each genre. */
export const clubEvents = (users: readonly number[]) =>
  users.flatMap((user) =>
    indexes(8).map((step) => ({
      userId: `viewer-${user}`,
      movieId: 10 * ((step + Math.floor(user / 10)) % 8) + (user % 10) + 1,
      type: 'watch' as const,
      timestamp: Math.floor(Date.now() / 1000) - 86_400 + 60 * step,
    })),
  );

/** A visitor who has seen half of one club's movies, and the other half. */
export const CLUB_MEMBER = {
  events: [3, 23, 43, 63].map((movieId) => ({ movieId, type: 'watch' as const })),
  n: 4,
};
export const CLUB_PICKS = [13, 33, 53, 73];
