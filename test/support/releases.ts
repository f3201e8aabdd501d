import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import supertest from 'supertest';
import { expect } from 'vitest';
import { createApp, train } from '../../library/index.js';
import { scratch } from './scratch.js';
import { open } from './trained.js';

// What each release stored (see test/fixtures/make-release.sh), held against the input that it was given.

const FIXTURES = join(import.meta.dirname, '../fixtures');

type Fields = Record<string, unknown>;
interface Event {
  userId: string | number;
  movieId: string | number;
  type?: string;
  rating?: number;
  value?: number;
  timestamp?: number;
}
interface Write {
  key: string;
  method: string;
  path: string;
  body?: { ratings?: Event[]; events?: Event[]; movies?: Fields[] };
}

function releaseIn(name: string) {
  const read = (file: string) => readFileSync(join(FIXTURES, name, file), 'utf8');
  const writesOf = (file: string): Write[] =>
    Array.from(
      read(file).matchAll(/^(\S+) (\S+) (\S+) ?(.*)$/gm),
      ([, key, method, path, json]) => ({
        key,
        method,
        path,
        body: json ? JSON.parse(json) : undefined,
      }),
    );
  const early = writesOf('writes-before-training.txt');
  return {
    name,
    read,
    /** For what only reads it, without a log. */
    store: join(FIXTURES, name, 'store'),
    /** A version of the store that was trained with the log has these. */
    early,
    writes: [...early, ...writesOf('writes-after-training.txt')],
    /** Each is there as NAME.sqlite, and for PostgreSQL as NAME.sql. */
    logs: ['ratings', 'compacted'].filter((log) => existsSync(join(FIXTURES, name, `${log}.sql`))),
    /** The PostgreSQL logs are not the one that the store was trained with, so this cuts that tie. */
    untiedStore() {
      const store = this.copy('store');
      writeFileSync(join(store, 'ratings-log'), 'null');
      return store;
    },
    copy(part: string) {
      const path = join(scratch(), part);
      cpSync(join(FIXTURES, name, part), path, { recursive: true });
      return path;
    },
  };
}

export type Release = ReturnType<typeof releaseIn>;

export const releases = readdirSync(FIXTURES)
  .filter((name) => name.startsWith('release-'))
  .map(releaseIn);

export const firstRelease = releaseIn('release-ac578b3');
export const latestRelease = releaseIn('release-102d7b0');

function rowsOf({ read }: Release, file: string) {
  const [header, ...rows] = read(`data/${file}`)
    .trim()
    .split('\n')
    .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/));
  return rows.map((row) =>
    Object.fromEntries(row.map((cell, at) => [header[at], cell.replaceAll('"', '')])),
  );
}

const yearOf = (title: unknown) => Number(/\((\d{4})\)$/.exec(String(title))?.[1]) || null;

/** The events and movies that stand after the files and these writes. A deleted movie is null. `trainedByRelease` counts the writes that the release trained on, and is −1 for today's training. */
function expectedOf(release: Release, writes: readonly Write[], trainedByRelease: number) {
  const movies = new Map<string, Fields | null>();
  for (const { movieId, title, genres } of rowsOf(release, 'movies.csv')) {
    const listed = genres === '(no genres listed)' ? [] : genres.split('|');
    movies.set(movieId, { title, year: yearOf(title), genres: listed, available: true });
  }
  for (const { movieId, imdbId } of rowsOf(release, 'links.csv'))
    movies.get(movieId)!.imdbId = imdbId;

  const users = new Map<string, Map<string, unknown[]>>();
  const add = (
    { userId, movieId, type = 'rate', rating, value, timestamp }: Event,
    isTrained: boolean,
  ) => {
    if (movies.get(`${movieId}`) === null) return;
    const own = users.get(`${userId}`) ?? new Map();
    const kind = type === 'watch' && value! < 0.1 ? 'click' : type;
    // The releases let the last write win, and kept no time for a showing, so theirs do not expire.
    const [, earlier] = own.get(`${movieId}`) ?? [];
    if (
      !isTrained &&
      (kind === 'shown'
        ? timestamp
        : earlier && timestamp! < (typeof earlier === 'number' ? earlier : Infinity))
    )
      return;
    // Without a time of its own, or with one in the future, a write has that of its arrival.
    if (timestamp! > Date.now() / 1000) timestamp = undefined;
    const time = ['dismiss', 'shown'].includes(kind)
      ? null
      : (timestamp ?? expect.any(Number)) || null;
    own.set(`${movieId}`, [kind === 'rate' ? (rating ?? value) : kind, time]);
    users.set(`${userId}`, own);
  };
  rowsOf(release, 'ratings.csv')
    .sort((a, b) => Number(a.timestamp) - Number(b.timestamp))
    .forEach(({ userId, movieId, event, rating, timestamp }) =>
      add(
        { userId, movieId, type: event, rating: Number(rating), timestamp: Number(timestamp) },
        trainedByRelease >= 0,
      ),
    );

  for (const [at, { method, path, body = {} }] of writes.entries()) {
    for (const event of body.ratings ?? body.events ?? []) add(event, at < trainedByRelease);
    for (const { movieId, tags, ...fields } of body.movies ?? []) {
      movies.set(`${movieId}`, {
        ...movies.get(`${movieId}`),
        ...(fields.title !== undefined && { year: yearOf(fields.title) }),
        ...(Array.isArray(tags) && {
          topTags: expect.arrayContaining(tags.map((tag) => expect.objectContaining({ tag }))),
        }),
        ...fields,
      });
    }
    if (method !== 'DELETE') continue;
    const [, userId, movieId] = /^(?:\/users\/([^/]+))?(?:\/movies\/(.+))?$/.exec(path)!;
    if (!movieId) users.get(userId)!.clear();
    else if (userId) users.get(userId)!.delete(movieId);
    else {
      movies.set(movieId, null);
      for (const own of users.values()) own.delete(movieId);
    }
  }
  return { users, movies };
}

/** Runs `use` on the service's routes, as a program that mounts them has them. */
export async function withApp(
  model: string,
  ratingsLog: string | false,
  use: (http: ReturnType<typeof supertest>) => Promise<void>,
) {
  const app = await createApp({ model, ratingsLog, allowOpenWrites: true, logLevel: 'silent' });
  const server = app.listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  try {
    await use(supertest(server));
  } finally {
    server.close().closeAllConnections();
    await app.close();
  }
}

/** Expects the store, under the log if one is given, to hold just the release's files and these writes. */
export async function expectWhole(
  release: Release,
  writes: Write[],
  store: string,
  log: string | false = false,
) {
  const { settings, ratingsLog } = (await open(store)).manifest;
  const trainedByRelease = !settings.refitted ? -1 : ratingsLog ? release.early.length : 0;
  const { users, movies } = expectedOf(release, writes, trainedByRelease);
  return withApp(store, log, async (http) => {
    for (const [id, own] of users) {
      const { status, body } = await http.get(`/users/${encodeURIComponent(id)}`);
      expect(status, `user ${id}`).toBe(own.size > 0 ? 200 : 404);
      const found = [...(body.history ?? []), ...(body.events ?? [])].map(
        ({ movieId, rating, type, timestamp }) =>
          [`${movieId}`, [rating ?? type, timestamp]] as const,
      );
      expect([found.length, new Map(found)], `user ${id}`).toEqual([own.size, own]);
    }
    for (const [id, fields] of movies) {
      const { status, body } = await http.get(`/movies/${id}`);
      expect(status, `movie ${id}`).toBe(fields ? 200 : 404);
      expect(body, `movie ${id}`).toMatchObject(fields ?? {});
    }
  });
}

/** A store that today's code has trained on the release's converted data. */
export async function trainedOnConverted({ copy }: Release, ratingsLog?: string) {
  const out = scratch();
  await train({
    data: copy('converted'),
    out,
    ratingsLog,
    algorithms: ['popular'],
    reports: false,
  });
  return out;
}

/** Expects a release's log to be whole over its store and in a training, to know its keys, and to take more. */
export async function expectLogWhole(release: Release, log: string, store = release.copy('store')) {
  const ratings = [{ userId: 'one more', movieId: 1, rating: 4, timestamp: 1_100_200_000 }];
  const more = { key: 'more', method: 'POST', path: '/ratings', body: { ratings } };
  await withApp(store, log, async (http) => {
    // Latest first, so that a write which was stored again would undo a later one.
    for (const { key, method, path, body } of [...release.writes, more].reverse()) {
      if (key === '-') continue;
      const request = method === 'POST' ? http.post(path).send(body) : http.delete(path);
      expect((await request.set('Idempotency-Key', key)).ok, key).toBe(true);
    }
  });
  const writes = [...release.writes, more];
  await expectWhole(release, writes, store, log);
  await expectWhole(release, writes, await trainedOnConverted(release, log));
}
