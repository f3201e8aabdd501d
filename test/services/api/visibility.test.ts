import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { compactLog, train } from '../../../library/index.js';
import { runsLong } from '../../support/long.js';
import { indexes } from '../../support/numbers.js';
import {
  type PlainEvent,
  type PlainLimits,
  type PlainTitle,
  PlainViewing,
} from '../../support/plain-viewing.js';
import { moviesOf, type Replica, replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { DAY, now } from '../../support/small-service.js';

const USERS = ['ann', 'bob', 'cy', 'di'];
const SERIES = ['s0', 's1', 's2'];
const TITLES = [...indexes(20).map((at) => `f${at}`), ...SERIES];
const EPISODES = indexes(18).map((at) => `e${at}`);
/** These tell an operator about given ids or one person's record, and list nothing for a viewer. */
const RECORDS = ['getMovie', 'getUser', 'exportUser', 'matchMovies', 'readHistory'];

interface Operation {
  path: string;
  method: string;
  operationId: string;
  fields: string[];
}

/** Every operation whose answer has a movie in it, so that a new route is tested too. */
async function listRoutes(api: Replica): Promise<Operation[]> {
  const { paths } = await api.get('/openapi.json');
  return Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(
      ([method, { operationId, responses, parameters = [], requestBody }]) => {
        const hasMovies = /"movieId":.*"title":|"title":.*"movieId":/.test(
          JSON.stringify(responses[200] ?? {}),
        );
        const fields = [
          ...parameters.map(({ name }: { name: string }) => name),
          ...Object.keys(requestBody?.content['application/json'].schema.properties ?? {}),
        ];
        return hasMovies && !RECORDS.includes(operationId)
          ? { path, method, operationId, fields }
          : [];
      },
    ),
  );
}

function idsIn(answer: unknown): string[] {
  if (typeof answer !== 'object' || !answer) return [];
  return Object.entries(answer).flatMap(([key, value]) =>
    /^movieIds?$/.test(key) ? value : idsIn(value),
  );
}

it.each(runsLong ? indexes(10) : [1, 2])(
  'never names a title that the viewer may not see, and continues as a plain model does, from seed %i',
  async (seed) => {
    const random = seededRandom(seed + 100 * Number(process.env.USHER_TEST_SEED ?? 0));
    const pick = <T>(items: readonly T[]) => items[Math.floor(random() * items.length)];
    const some = <T>(items: readonly T[], share: number) => items.filter(() => random() < share);
    const [start, home] = [now(), scratch()];
    const [out, ratingsLog] = [join(home, 'model'), join(home, 'log.db')];
    const plain = new PlainViewing(start);
    const retrain = () =>
      train({
        out,
        ratingsLog,
        textModel: 'none',
        tune: false,
        reports: false,
        rank: 8,
        iterations: 2,
        threads: 1,
        onWarning: () => undefined,
      });

    const titleOf = (movieId: string): PlainTitle => {
      const place = EPISODES.indexOf(movieId);
      const window = () =>
        pick([
          { from: start - 9 * DAY },
          { until: start + DAY },
          { from: start + DAY },
          { until: start - DAY },
        ]);
      return {
        movieId,
        minAge: place >= 0 && random() < 0.7 ? null : pick([null, 0, 0, 7, 7, 17]),
        labels: some(['a', 'b'], place >= 0 ? 0.1 : 0.5),
        available: random() > 0.08,
        availability: some([0, 1], place >= 0 ? 0.08 : 0.2).map(() => ({
          ...window(),
          regions: pick([undefined, ['DE'], ['FR', 'US']]),
        })),
        ...(place >= 0 && {
          seriesId: random() < 0.9 ? pick(SERIES) : null,
          season: pick([0, 1, 1, 1, 2, 2]),
          episode: place,
        }),
      };
    };
    const limitsOf = (): PlainLimits => ({
      maxAge: pick([undefined, undefined, 7, 17]),
      region: pick([undefined, 'DE', 'FR']),
      labels: pick([undefined, undefined, undefined, ['a']]),
      excludeLabels: pick([undefined, undefined, undefined, ['b']]),
    });
    const put = async (ids: string[]) => {
      const movies = ids.map(titleOf);
      movies.forEach((movie) => plain.put(movie));
      await api.put(
        ...movies.map((movie) => ({
          ...movie,
          title: `Sea ${movie.movieId}`,
          genres: [pick(['War', 'Noir'])],
          cast: [pick(['Ulla Quenby', 'Tavi Normere'])],
        })),
      );
    };
    const deleted = new Set<string>();
    const forgotten = new Set<string>();
    let serial = 0;
    const eventOf = (): PlainEvent => {
      const [type, movieId] = [
        pick(['watch', 'watch', 'watch', 'watch', 'watch', 'watch', 'watch', 'like', 'dismiss']),
        pick(random() < 0.6 ? EPISODES : TITLES),
      ];
      const value = pick([0.05, 0.1, 0.4, 0.7, 0.9, 1, 1.05]);
      const timestamp =
        start - pick([0, 1, 2, 3, 40, 100]) * DAY - 1000 * Math.floor(50 * random()) - ++serial;
      // Whether a series is also a film would change with its episodes.
      const isWatch = type === 'watch' && !SERIES.includes(movieId);
      return {
        userId: pick(USERS),
        movieId,
        timestamp,
        ...(isWatch ? { type, value } : { type: type === 'watch' ? 'like' : type }),
      };
    };

    const steps = {
      async events() {
        const events = [...indexes(14).map(eventOf), ...some(plain.events, 0.1)]
          .filter(
            ({ userId, movieId }) => !deleted.has(movieId) && !forgotten.has(userId + movieId),
          )
          .sort(() => random() - 0.5);
        plain.events = [...new Set([...plain.events, ...events])];
        await api.post('/events', { events });
      },
      put: () => put(some([...TITLES, ...EPISODES], 0.15).filter((id) => !deleted.has(id))),
      async limits() {
        const [userId, limits] = [pick(USERS), limitsOf()];
        plain.limits.set(userId, limits);
        await api.http.put(`/users/${userId}/limits`).send(limits).expect(200);
      },
      async forget() {
        const [userId, id] = [pick(USERS), pick([...SERIES, ...EPISODES])];
        for (const movieId of plain.withEpisodes(id)) forgotten.add(userId + movieId);
        plain.events = plain.events.filter((event) => !forgotten.has(event.userId + event.movieId));
        await api.remove(`/users/${userId}/movies/${id}`);
      },
      async delete() {
        const id = pick([...TITLES.slice(1, 20), ...EPISODES]);
        deleted.add(id);
        plain.titles.delete(id);
        plain.events = plain.events.filter(({ movieId }) => movieId !== id);
        await api.remove(`/movies/${id}`);
      },
      async restart() {
        await api.close();
        api = await replicaOf(out, ratingsLog);
      },
      compact: () => compactLog(ratingsLog).then(() => steps.restart()),
      train: () => retrain().then(() => steps.restart()),
    };

    const named = new Set<string>();
    const check = async (userId: string) => {
      const asked = random() < 0.5 ? limitsOf() : {};
      for (const { path, method, operationId, fields } of routes) {
        const known = {
          userId,
          q: 'sea',
          queries: [['War'], ['Noir']],
          explain: true,
          includeSeen: random() < 0.3,
          ...asked,
        };
        const request = Object.fromEntries(
          Object.entries(known).filter(
            ([name]) => fields.includes(name) || (fields.includes('requests') && !/^q/.test(name)),
          ),
        );
        if (!fields.includes('requests'))
          expect(fields, operationId).toEqual(
            expect.arrayContaining([
              'maxAge',
              'region',
              'anyLabels',
              'people',
              'languages',
              'details',
            ]),
          );
        const url = path.replace('{id}', path.startsWith('/users') ? userId : pick(SERIES));
        const sent =
          method === 'get'
            ? api.http.get(url).query(request)
            : api.http
                .post(url)
                .send(fields.includes('requests') ? { requests: [request] } : request);
        const { body, status, text } = await sent;
        expect(status, text).toBe(200);
        expect(
          idsIn(body).filter((id) => !plain.maySee(userId, id, asked)),
          operationId,
        ).toEqual([]);
        if (!/home|continue|episodes/i.test(operationId))
          expect(
            idsIn(body).filter((id) => plain.titleOf(id) !== id),
            operationId,
          ).toEqual([]);
        if (idsIn(body).length > 0) named.add(operationId);
      }
      const other = pick(USERS.filter((one) => one !== userId));
      const together = await api.list({ userIds: [userId, other], n: 100, ...asked });
      expect(
        together.filter(
          (id) => ![userId, other].every((one) => plain.maySee(one, String(id), asked)),
        ),
      ).toEqual([]);

      const dismissed = plain.events
        .filter((event) => event.userId === userId && event.type === 'dismiss')
        .map(({ movieId }) => plain.titleOf(movieId));
      const seen = plain.seenBy(userId);
      const offered = [...plain.titles.keys()].filter(
        (id) =>
          plain.titleOf(id) === id &&
          plain.maySee(userId, id, asked) &&
          !seen.has(id) &&
          !dismissed.includes(id),
      );
      expect((await api.list({ userId, n: 100, ...asked })).sort()).toEqual(offered.sort());
      const { items } = await api.get(`/users/${userId}/continue`);
      expect(
        moviesOf({ items })
          .map((id, at) => [id, items[at].progress])
          .sort(),
      ).toEqual(plain.continueOf(userId));
    };

    await train({
      out,
      data: scratch({ 'movies.csv': 'movieId,title\nf0,Sea f0\n' }),
      tune: false,
      reports: false,
      threads: 1,
    });
    let api = await replicaOf(out, ratingsLog);
    onTestFinished(() => api.close());
    const routes = await listRoutes(api);
    // Some events come before their titles, and the episodes before their series.
    await steps.events();
    await put(EPISODES.toReversed());
    await put(TITLES);
    const often = [
      'events',
      'events',
      'events',
      'put',
      'limits',
      'limits',
      'forget',
      'delete',
    ] as const;
    for (const last of ['train', 'compact', 'restart', 'train', 'compact'] as const) {
      for (const step of [...indexes(6).map(() => pick(often)), last]) {
        await steps[step]();
        for (const userId of step === last ? USERS : [pick(USERS)]) await check(userId);
      }
    }
    expect([...named].sort()).toEqual(routes.map(({ operationId }) => operationId).sort());
    expect(routes.length).toBeGreaterThanOrEqual(9);
  },
);
