import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { KIND } from '../../../models/events/seen.js';
import { digestOf } from '../../../models/events/user-digests.js';
import { oldestFirst } from '../../../models/ratings/order.js';
import { buildRatingMatrix } from '../../../models/ratings/rating-matrix.js';
import { rowOf } from '../../../models/ratings/ratings.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { LogState } from '../../../offline/datasets/log/log-state.js';
import { readData } from '../../../offline/evaluate/read-split.js';
import type { NewEntry } from '../../../services/ratings/batch-text.js';
import { openLog } from '../../../services/ratings/open-log.js';
import { serve } from '../../support/api.js';
import { files, ratings } from '../../support/cinema.js';
import { scratch } from '../../support/scratch.js';
import { csv, ratingsCsv } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

describe('the log over the files', () => {
  const userId = fc.constantFrom(1, 2, 'ann', 'bob');
  const movieId = fc.constantFrom(1, 2, 3, 'alien');
  const eventOf = (...types: string[]) =>
    fc
      .record({
        type: fc.constantFrom(...types),
        userId,
        movieId,
        value: fc.integer({ min: 1, max: 5 }),
        timestamp: fc.constantFrom(1.5e9, 1.5e9 + 1, 1.6e9),
      })
      .map((event) => ({ ...event, value: event.type === 'rate' ? event.value : undefined }));
  const anyEvent = eventOf('rate', 'watch', 'like', 'dislike');
  const entry = fc.oneof(
    { arbitrary: anyEvent, weight: 16 },
    fc.record({ type: fc.constantFrom('forget', 'erase', 'erased'), userId, movieId }),
    fc.record({ type: fc.constantFrom('deleteMovie', 'putMovie', 'putMovie'), movieId }),
  );
  /** So that the files are never empty, and always have stars. */
  const bystander = { type: 'rate', userId: 9, movieId: 9, value: 3, timestamp: 1.5e9 };

  /** The events that no removal takes, each pair's folded in the order of their times. */
  function plainly(entries) {
    let events = [];
    const deleted = new Set();
    for (const entry of entries) {
      const { type, userId, movieId } = entry;
      const drop = (goes) => (events = events.filter((event) => !goes(event)));
      if (type === 'putMovie') deleted.delete(movieId);
      else if (type === 'forget') drop((one) => one.userId === userId && one.movieId === movieId);
      else if (type.startsWith('erase')) drop((one) => one.userId === userId);
      else if (type === 'deleteMovie') {
        deleted.add(movieId);
        drop((one) => one.movieId === movieId);
      } else if (!deleted.has(movieId)) events.push(entry);
    }
    const pairs = new Map();
    for (const { type, userId, movieId, value, timestamp } of byTime(events)) {
      const before = pairs.get(`${userId} ${movieId}`);
      if (type === 'watch' && (before?.type ?? type) !== type) continue;
      const stars = value ?? before?.stars ?? NaN;
      pairs.set(`${userId} ${movieId}`, { userId, movieId, type, stars, timestamp });
    }
    return [...pairs.values()];
  }

  const byTime = (events) => events.toSorted((a, b) => a.timestamp - b.timestamp);

  it.each([
    ['ratings', eventOf('rate')],
    ['typed events', anyEvent],
  ])('agrees with a plain reading, for files of %s', async (kind, row) => {
    const property = fc.asyncProperty(
      fc.array(row, { minLength: 8, maxLength: 25 }),
      fc.array(entry, { minLength: 8, maxLength: 25 }),
      async (given, entries) => {
        const rows = [bystander, ...given];
        const width = kind === 'ratings' ? 4 : 5;
        const table = [
          ['userId', 'movieId', 'rating', 'timestamp', 'event_type'],
          ...rows.map((one) => [one.userId, one.movieId, one.value ?? '', one.timestamp, one.type]),
        ].map((cells) => cells.slice(0, width));
        const batch = entries.map((one) => {
          if (one.type === 'putMovie') return { ...one, movie: { movieId: one.movieId } };
          return { ...one, digest: digestOf(one.userId, 'salt'), salt: 'salt' };
        });
        const end = { id: 'log', position: batch.length, stamp: null };
        const log = await LogState.read({ pages: [{ batches: [batch], end, startedOver: false }] });
        const data = await readData(scratch({ 'ratings.csv': csv(table) }), {}, log);

        const matrix = buildRatingMatrix(data.ratings, data.userIds.length);
        const expected = byTime(plainly([...byTime(rows), ...entries]));
        expect(new Set(data.userIds)).toEqual(new Set(expected.map((pair) => pair.userId)));
        data.userIds.forEach((id, user) => {
          const { movies, values, times, ranks, kinds } = rowOf(matrix, user);
          const history = Array.from(oldestFirst(ranks), (at) => ({
            userId: id,
            movieId: data.movieIds[movies[at]],
            // The files also count how often a movie was watched.
            type: Object.keys(KIND)[kinds?.[at] ?? KIND.rate] ?? 'watch',
            stars: values[at],
            timestamp: times[at],
          }));
          expect(new Set(history)).toEqual(new Set(expected.filter((pair) => pair.userId === id)));
          expect(history).toEqual(byTime(history));
        });
      },
    );
    await fc.assert(property, { numRuns: 12, endOnFailure: true });
  });

  it('gives no order to files that have none', async () => {
    const batch = [{ type: 'rate', userId: 1, movieId: 2, value: 4, timestamp: 1.5e9 }];
    const end = { id: 'log', position: 1, stamp: null };
    const log = await LogState.read({ pages: [{ batches: [batch], end, startedOver: false }] });
    const data = scratch({ 'ratings.csv': ratingsCsv([[1, 1, 5]]) });
    expect((await readData(data, {}, log)).shape.hasOrder).toBe(false);
    expect((await readData(data, { ordered: true }, log)).shape.hasOrder).toBe(true);
  });
});

describe('--ratings-log', () => {
  const added = [3, 5, 7, 9, 11].map((movieId) => ({
    userId: 'ann',
    movieId,
    rating: 5,
    timestamp: 1.7e9,
  }));
  const [first] = ratings;
  const entries: NewEntry[] = [
    { type: 'erase', userId: 7 },
    { type: 'rate', userId: first.userId, movieId: first.movieId, value: 1, timestamp: 1.7e9 },
    ...added.map(({ rating, ...rest }) => ({ type: 'rate' as const, value: rating, ...rest })),
    { type: 'putMovie', movie: { movieId: 3, title: 'Renamed (2020)', year: 2020 } },
  ];
  const current = [
    ...ratings.slice(1).filter(({ userId }) => userId !== 7),
    { ...first, rating: 1, timestamp: 1.7e9 },
    ...added,
  ];
  const data = scratch(files);
  /** The same changes, made to the files. */
  const edited = scratch({
    ...files,
    'ratings.csv': ratingsCsv(
      current.map((one) => [one.userId, one.movieId, one.rating, one.timestamp]),
    ),
    'movies.csv': files['movies.csv'].replace(/^3,[^,]*/m, '3,Renamed (2020)'),
  });

  async function withLog() {
    const path = join(scratch(), 'ratings.db');
    const log = await openLog(path);
    await log.append(entries).finally(() => log.close());
    return ['--ratings-log', path];
  }

  async function json(...args: string[]) {
    const { code, stdout, stderr } = await usher([...args, '--format', 'json']);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  it.each([[['movie-averages']], [['top-users', '--param', 'movieId=3', '--param', 'k=300']]])(
    'gives the report %j on the current data, also from converted data',
    async (report) => {
      const [log, converted] = [await withLog(), scratch()];
      await convertDataset(data, converted);
      const expected = await json('report', ...report, '--data', edited);
      expect(await json('report', ...report, '--data', data)).not.toEqual(expected);
      for (const source of [data, converted])
        expect(await json('report', ...report, '--data', source, ...log)).toEqual(expected);
    },
  );

  it('gives reports the threshold of a like that the log was trained with', async () => {
    const [log, converted] = [await withLog(), scratch()];
    await convertDataset(data, converted);
    const quickly = ['--algorithms=popular', '--no-reports', '--out', scratch()];
    expect(
      (await usher(['train', '--data', data, '--like-above=3', ...log, ...quickly])).code,
    ).toBe(0);
    const { users } = await (await serve(quickly.at(-1))).post('/top-users', { movieId: 3, k: 20 });
    const served = users.map(({ similarity }) => ({ similarity: expect.closeTo(similarity, 5) }));
    const report = ['report', 'top-users', '--param=movieId=3', '--param=k=20'];
    expect(await json(...report, '--data', converted, ...log)).toMatchObject(served);
    expect(await json(...report, '--data', edited, '--like-above=3')).toMatchObject(served);
    expect(await json(...report, '--data', edited)).not.toMatchObject(served);
  });

  it('evaluates on the current data', async () => {
    const evaluated = async (...more: string[]) => ({
      ...(await json('evaluate', '--algorithms', 'popular,baseline', '--no-tune', ...more)),
      fitSeconds: 0,
    });
    const result = await evaluated('--data', data, ...(await withLog()));
    expect(result.trainRatings + result.testRatings).toBe(current.length);
    expect(result).toEqual(await evaluated('--data', edited));
  });

  it.each([
    [['report', 'movie-averages', '--data', data], 'There is no ratings log'],
    [['evaluate', '--data', data], 'There is no ratings log'],
    [['evaluate', '--train', data, '--test', data], 'cannot be used with'],
  ])('refuses %j with a log that it cannot use', async (args, message) => {
    const { code, stderr } = await usher([...args, '--ratings-log', 'typo.db']);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
