import { expect } from 'vitest';
import { drawSample, seededRandom } from '../../common/random.js';
import { compactLog, train } from '../../library/index.js';
import { range } from '../../models/arrays.js';
import { EVENT_TYPES } from '../../models/events/event-fields.js';
import { SOON } from './client.js';
import { backUp } from './log-backup.js';
import { indexes, sum } from './numbers.js';
import { PlainService } from './plain-service.js';
import { moviesOf, type Replica, replicaOf, usersOf } from './replica.js';
import { scratch } from './scratch.js';
import { csv, ratingsCsv } from './trained.js';

const GENRES = ['Comedy', 'Drama', 'Horror'];
const USERS = [...indexes(6), 'ann', '007'];
const MOVIES = [...indexes(8), 'new', 100, -1];
/** The files have the first of them. */
const IN_FILES = { users: 5, movies: 7 };
const STEPS = 60;
/** Before the files' times, among them, after them, in the future, and left out. */
const TIMES = [9e8, 1e9 + 10, 1e9 + 1e5, 1e9 + 1e6, 4.2e9, undefined];

/** Sends a seeded sequence of every operation, and holds two replicas against the plain model. */
export async function checkRandomOperations(ratingsLog: string, seed: number) {
  const random = seededRandom(seed);
  const pick = <T>(values: readonly T[]) => values[Math.floor(random() * values.length)];
  let plain = new PlainService();
  /** All that the plain model was told, so that it can be restored as the log is. */
  let told: { tell: (to: PlainService) => void; isErasure?: boolean }[] = [];
  const tell = (what: (to: PlainService) => void, isErasure = false) => {
    told.push({ tell: what, isErasure });
    what(plain);
  };
  const rows: (string | number)[][] = [];
  for (const movieId of indexes(IN_FILES.movies)) {
    const genres = [pick(GENRES)];
    tell((to) => to.put({ movieId, title: `Film ${movieId}`, genres }));
    for (const userId of indexes(IN_FILES.users).filter(() => random() < 0.6)) {
      const value = pick([1, 3, 5]);
      const timestamp = 1e9 + rows.length;
      rows.push([userId, movieId, value, timestamp]);
      tell((to) => to.event({ userId, movieId, type: 'rate', value, timestamp }));
    }
  }
  const listed = [...plain.movies].map(([id, { title, genres }]) => [id, title!, genres[0]]);
  // Genres that no film had at training would give a new film no vector until the next.
  const anchors = GENRES.map((genre, at) => [900 + at, genre, genre]);
  for (const [movieId, genre] of anchors)
    tell((to) => to.put({ movieId, title: String(genre), genres: [String(genre)] }));
  rows.push(['anchor', 900, 5, 1e9]);
  tell((to) =>
    to.event({ userId: 'anchor', movieId: 900, type: 'rate', value: 5, timestamp: 1e9 }),
  );
  const data = scratch({
    'ratings.csv': ratingsCsv(rows),
    'movies.csv': csv([['movieId', 'title', 'genres'], ...listed, ...anchors]),
  });
  const out = scratch();
  const quickly = { rank: 4, iterations: 2, tune: false, reports: false };
  const retrain = (flags: object) =>
    train({ data, out, threads: 1, onWarning: () => undefined, ...flags });
  await retrain({ ...quickly, ratingsLog });
  const replicas = [await replicaOf(out, ratingsLog), await replicaOf(out, ratingsLog)];
  const servedEverywhere = async ({ version }: { version: string }) => {
    plain.retrain(MOVIES);
    for (const { get } of replicas)
      await expect.poll(async () => (await get('/readyz')).version, SOON).toBe(version);
  };
  const sent: object[] = [];
  const send = async (replica: Replica, events: object[]) => {
    for (const event of events) tell((to) => to.event(event));
    await replica.post('/events', { events });
  };
  let backup = { restore: await backUp(ratingsLog), told: told.length };

  const maybe = <T extends object>(fields: T) => (random() < 0.5 ? fields : {});
  const operations: Record<string, (replica: Replica) => Promise<unknown>> = {
    async events(replica) {
      const events = indexes(1 + Math.floor(12 * random())).map(() => {
        const type = pick(EVENT_TYPES);
        const value =
          type === 'rate'
            ? pick([1, 2.5, 4.5, 5])
            : type === 'watch'
              ? pick([0.05, 1, undefined])
              : undefined;
        return {
          userId: pick(USERS),
          movieId: pick(MOVIES),
          type,
          value,
          timestamp: pick(TIMES),
        };
      });
      sent.push(...events);
      await send(replica, events);
    },
    repeat: (replica) =>
      send(
        replica,
        Array.from(drawSample(range(sent.length), 20, random), (at) => sent[at]),
      ),
    async put(replica) {
      const movie = {
        movieId: pick(MOVIES),
        ...maybe({ title: `Title ${pick(USERS)}` }),
        ...maybe({ genres: [pick(GENRES)] }),
        ...maybe({ labels: pick([[], ['a'], ['a', 'b']]) }),
        ...maybe({ available: random() < 0.6 }),
      };
      tell((to) => to.put(movie));
      await replica.put(movie);
    },
    delete(replica) {
      const movieId = pick(MOVIES);
      tell((to) => to.deleteMovie(movieId));
      return replica.remove(`/movies/${movieId}`);
    },
    forget(replica) {
      const [userId, movieId] = [pick(USERS), pick(MOVIES)];
      tell((to) => to.remove({ userId, movieId }));
      return replica.remove(`/users/${userId}/movies/${movieId}`);
    },
    erase(replica) {
      const userId = pick(USERS);
      tell((to) => to.remove({ userId }), true);
      return replica.remove(`/users/${userId}`);
    },
    compact: () => compactLog(ratingsLog),
    async restart(replica) {
      await replica.close();
      replicas[replicas.indexOf(replica)] = await replicaOf(out, ratingsLog);
    },
    // The store finds its log, and `warm` brings the other flags.
    retrain: async () =>
      servedEverywhere(
        await retrain({ ...pick([quickly, { warm: true }]), ...maybe({ ratingsLog }) }),
      ),
    async backUp() {
      backup = { restore: await backUp(ratingsLog), told: told.length };
    },
    async restore() {
      for (const replica of replicas) await replica.close();
      await backup.restore();
      told = told.filter(({ isErasure }, at) => at < backup.told || isErasure);
      plain = new PlainService();
      for (const { tell: again } of told) again(plain);
      const trained = await retrain({ ...quickly, guard: false });
      for (const at of indexes(2)) replicas[at] = await replicaOf(out, ratingsLog);
      await servedEverywhere(trained);
    },
  };
  const names = [
    ...Object.keys(operations),
    ...indexes(6).map(() => 'events'),
    'put',
    'put',
    'put',
    'repeat',
  ];
  const kinds = Object.keys(operations);
  const done: string[] = [];
  try {
    for (const step of indexes(STEPS)) {
      // Each kind comes once at least, whatever the seed.
      done.push(step % 4 === 1 ? kinds[(step >> 2) % kinds.length] : pick(names));
      await operations[done[step]](pick(replicas));
      if (step % 4 < 3) continue;
      const lists = [];
      for (const replica of replicas)
        lists.push(await expectPlain(replica, plain, `seed ${seed}: ${done.join(' ')}`));
      expect(lists[0], `seed ${seed}`).toEqual(lists[1]);
    }
  } finally {
    for (const replica of replicas) await replica.close();
  }
}

/** Gives the lists, whose order the plain model does not know. */
async function expectPlain(replica: Replica, plain: PlainService, story: string) {
  await replica.catchUp();
  const mean = (stars: number[]) => expect.closeTo(sum(stars) / stars.length || 0, 9);
  for (const movieId of MOVIES) {
    const { status, body } = await replica.http.get(`/movies/${movieId}`);
    const [viewers, movie] = [plain.viewersOf(movieId), plain.movies.get(movieId)];
    const stars = viewers.flatMap(({ stars }) => stars ?? []);
    expect(status, `${story}: movie ${movieId}`).toBe(movie || viewers.length > 0 ? 200 : 404);
    if (status === 200)
      expect(body, story).toMatchObject({
        ...movie,
        ratings: stars.length,
        avgRating: mean(stars),
      });
  }
  for (const userId of USERS) {
    const { status, body } = await replica.http.get(`/users/${userId}`);
    const pairs = plain.pairsOf(userId);
    const stars = pairs.flatMap(([, { stars }]) => stars ?? []);
    expect(status, `${story}: user ${userId}`).toBe(pairs.length > 0 ? 200 : 404);
    if (status !== 200) continue;
    expect(body, story).toMatchObject({ ratings: stars.length, avgRating: mean(stars) });
    expect(
      body.events.map(({ movieId, type }: Record<string, string>) => `${movieId} ${type}`).sort(),
      `${story}: user ${userId}`,
    ).toEqual(
      pairs.flatMap(([movieId, { types }]) => types.map((type) => `${movieId} ${type}`)).sort(),
    );
  }
  const requests = USERS.flatMap((userId) => [
    { userId, n: 100 },
    { userId, n: 100, includeSeen: true, algorithm: 'trending' },
    { userId, n: 100, labels: ['a'], excludeGenres: ['Horror'], algorithm: 'popular' },
  ]);
  const lists = (await replica.post('/recommend/batch', { requests })).results.map(moviesOf);
  requests.forEach(({ userId, includeSeen = false, labels }, at) => {
    const passes = (movieId: string | number) =>
      !labels ||
      (plain.movies.get(movieId)!.labels.includes('a') &&
        !plain.movies.get(movieId)!.genres.includes('Horror'));
    expect(lists[at].toSorted(), `${story}: list ${at}`).toEqual(
      plain.offeredTo(userId, includeSeen).filter(passes).sort(),
    );
  });
  const audience = usersOf(await replica.post('/top-users', { movieId: 900, k: 100 }));
  expect(audience.toSorted(), story).toEqual(plain.withProfiles().sort());
  return [lists, audience];
}
