import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { epochNow } from '../../../common/epoch-now.js';
import { seededRandom } from '../../../common/random.js';
import { train } from '../../../library/index.js';
import { NO_INDEX, packedRows } from '../../../kernels/index.js';
import { rankerPart } from '../../../models/algorithms/best/part.js';
import { tableRow } from '../../../models/algorithms/best/sources/tables.js';
import { denseRow } from '../../../models/arrays.js';
import { audiencePart } from '../../../models/audience/audience-tables.js';
import { readRow } from '../../../models/audience/leaderboard.js';
import { userIndexPart } from '../../../models/audience/neighbour-index.js';
import { sweepUsers } from '../../../models/audience/sweep-users.js';
import type { LogEntry } from '../../../models/events/entry.js';
import { EVENT_TYPES } from '../../../models/events/event-fields.js';
import type { Model } from '../../../models/model.js';
import { ModelStore } from '../../../models/store/model-store.js';
import { openLog } from '../../../services/ratings/open-log.js';
import { indexes } from '../../support/numbers.js';
import { replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { csv, open, ratingsCsv } from '../../support/trained.js';

const [USERS, MOVIES, TAGS] = [600, 60, 12];
/** Its own rating may lie in a mark or only in the history, which means the same. */
const SERIES = 9;
const QUICKLY = { rank: 4, iterations: 2, tune: false, threads: 1, onWarning: () => undefined };

afterEach(() => void vi.useRealTimers());

/** Ids are even, so that new ones fall between them. */
async function service(seed: number, flags = {}, hasTimes = true) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(values: readonly T[]) => values[below(values.length)];
  const rows = indexes(USERS).flatMap((user) =>
    indexes(MOVIES)
      .filter((movie) => random() < (movie % 3 === user % 3 ? 0.5 : 0.1))
      .map((movie) => [2 * user, 2 * movie, 1 + below(5), 1e9 + below(1e7)]),
  );
  const data = scratch({
    'ratings.csv': ratingsCsv(rows.map((row) => row.slice(0, hasTimes ? 4 : 3))),
    'movies.csv': csv([
      ['movieId', 'title', 'genres'],
      ...indexes(MOVIES).map((movie) => [2 * movie, `Film ${movie}`, pick(['tag1', 'tag2'])]),
    ]),
    'genome-tags.csv': csv([['tagId', 'tag'], ...indexes(TAGS).map((tag) => [tag, `tag${tag}`])]),
    'genome-scores.csv': csv([
      ['movieId', 'tagId', 'relevance'],
      ...indexes(MOVIES).flatMap((movie) =>
        indexes(TAGS).map((tag) => [2 * movie, tag, (random() ** 3).toFixed(3)]),
      ),
    ]),
  });
  const [out, ratingsLog] = [scratch(), join(scratch(), 'log.db')];
  const given = { ...QUICKLY, reports: false, incrementalFrom: 1, ...flags };
  await train({ ...given, data, out, ratingsLog });
  const append = async (entries: LogEntry[]) => {
    const log = await openLog(ratingsLog);
    await log.append(entries);
    await log.close();
  };
  const events = (count: number) =>
    indexes(count).map((): LogEntry => {
      const type = pick([...EVENT_TYPES, 'rate', 'rate']);
      return {
        type,
        userId: pick([below(40), below(40), below(2 * USERS), 'ann']),
        movieId: pick([2 * below(6), 2 * below(MOVIES), 2 * below(MOVIES), 7]),
        value: type === 'rate' ? pick([1, 3, 5]) : type === 'watch' ? pick([0.3, 1]) : undefined,
        // A model forgets old showings, which a cold training would count once a new one follows.
        timestamp: type === 'rate' && below(2) ? 1e9 + below(1e7) : epochNow() - below(1e5),
      };
    });
  const retrain = async (more = {}) => {
    await train({ onWarning: QUICKLY.onWarning, threads: 1, out, warm: true, ...more });
    return open(out);
  };
  const cold = async () => {
    const own = scratch();
    await train({ ...given, algorithms: ['popular'], data, out: own, ratingsLog });
    return open(own);
  };
  return { data, out, ratingsLog, append, events, retrain, cold, pick, below };
}

const wayOf = ({ manifest: { settings, timings } }: Model) =>
  `${settings.incremental ? 'incremental' : 'full'}, ${'reading files' in timings ? 'from the files' : 'from the store'}`;

function dataOf({ parts: { contents }, ratings, catalogue, tagVectors, trend, marks }: Model) {
  const { mean, movieSums, ...rest } = ratings.trained;
  const movies = indexes(ratings.movies.size);
  const sorted = (stars: unknown[] = []) => stars.map(String).sort();
  return {
    ratings: { ...rest, kinds: rest.kinds ?? null, mean: mean.toFixed(9), sums: [...movieSums] },
    movies: movies.map((movie) => [
      catalogue.detailsOf(movie),
      catalogue.added.has(movie),
      tagVectors.vectorOf(movie),
    ]),
    marks: [...marks.users.ids()]
      .flatMap((userId) =>
        marks
          .of(userId)
          .filter(([id]) => id !== SERIES)
          .map((mark) => JSON.stringify([userId, mark])),
      )
      .sort(),
    norms: contents.profiles.norms,
    limits: contents.limits,
    stars: sorted(contents.cutoffs?.stars),
    trend: trend!.scores,
  };
}

/** Gives how many rows were cut short. */
async function expectExactAudience({ parts, audience, tagVectors, ratings }: Model) {
  const stored = parts.open(audiencePart)!;
  const profiles = await audience!.profiles.snapshot();
  const plain = await sweepUsers(tagVectors, profiles, packedRows(ratings.trained), {
    usersPerTarget: 100,
    threads: 1,
  });
  expect(stored.nearest).toEqual(plain.nearest);
  let cut = 0;
  for (const board of ['topUsers', 'topUnrated'] as const) {
    for (const row of tagVectors.trained.movies.keys()) {
      const [own, all] = [readRow(stored[board], row), readRow(plain[board], row)];
      expect(own).toEqual(all.slice(0, Math.max(own.length, 50)));
      if (own.length === all.length) continue;
      cut++;
      const query = { k: 100, minLikes: 1, excludeRated: board === 'topUnrated' };
      const target = { row, movie: tagVectors.trained.movies[row] };
      expect(await audience!.topUsers.find(target, query)).toEqual(all);
    }
  }
  return cut;
}

it.each([1, 2])(
  'holds what a cold training holds, without reading the files (%i)',
  async (seed) => {
    const { append, events, retrain, cold, below } = await service(seed);
    const changes: LogEntry[][] = [
      [],
      [
        { type: 'putMovie', movie: { movieId: SERIES, title: 'New', genres: ['tag3'] } },
        { type: 'putMovie', movie: { movieId: 2 * below(MOVIES), tags: [['tag4', 1]] } },
        { type: 'rate', userId: 3, movieId: SERIES, value: 5, timestamp: 1.1e9 },
      ],
      [
        { type: 'limits', userId: 4, limits: { maxAge: 12 } },
        { type: 'putMovie', movie: { movieId: 11, seriesId: SERIES, episode: 1 } },
        { type: 'watch', userId: 5, movieId: 11, value: 1, timestamp: epochNow() },
        { type: 'putMovie', movie: { movieId: 6, available: false } },
      ],
      [],
    ];
    let cut = 0;
    for (const entries of changes) {
      await append([...events(60), ...entries, ...events(60)]);
      const model = await retrain();
      expect(wayOf(model)).toBe('incremental, from the store');
      expect(dataOf(model)).toEqual(dataOf(await cold()));
      cut += await expectExactAudience(model);
      expect(model.manifest.quality.userIndexRecall).toBeGreaterThan(0.95);
    }
    expect(cut).toBeGreaterThan(0);
    await append([{ type: 'putMovie', movie: { movieId: 4, seriesId: SERIES, episode: 2 } }]);
    const joined = await retrain();
    expect(wayOf(joined)).toBe('incremental, from the files');
    await expectExactAudience(joined);
  },
);

it('gives files without an order none, however often the log brings times', async () => {
  const { append, events, retrain, cold } = await service(7, {}, false);
  for (let round = 0; round < 2; round++) {
    await append(events(30));
    const model = await retrain();
    expect(model.manifest.settings).toMatchObject({ incremental: true, ordered: false });
    expect(dataOf(model)).toEqual(dataOf(await cold()));
  }
});

it('counts the pairs of the movies that have changed, and keeps those of the others', async () => {
  const { out, append, retrain } = await service(3);
  const rowOf = (model: Model, name: string, movieId: number) => {
    const { tables } = model.parts.open(rankerPart)!;
    const { columns, weights } = tableRow(tables, name, model.requireMovie(movieId));
    return Array.from(columns, (movie, at) => [model.ratings.movies.idAt(movie), weights[at]]);
  };
  const before = await open(out);
  await append(
    indexes(3).flatMap((user) =>
      [1, 3].map((movieId) => ({ type: 'like', userId: `new ${user}`, movieId, timestamp: 1.1e9 })),
    ),
  );
  const after = await retrain();
  expect(rowOf(after, 'after', 1)).toEqual([[3, 3 / 8]]);
  for (const name of ['neighbours', 'close']) {
    expect(rowOf(before, name, 10).length).toBeGreaterThan(20);
    expect(rowOf(after, name, 10)).toEqual(rowOf(before, name, 10));
  }
});

it('reads the files after an erasure, and leaves no point of that person in the graph', async () => {
  const { out, append, retrain, cold } = await service(4, { reports: true });
  const fileOf = ({ manifest }: Model) =>
    readFileSync(join(new ModelStore(out).folderOf(manifest.version), 'userIndex.hnsw'));
  const before = await open(out);
  const { members, dimensions } = before.parts.open(userIndexPart)!;
  const point = members.offsets.findIndex((at, own) => members.offsets[own + 1] === at + 1);
  const userId = before.ratings.users.idAt(members.columns[members.offsets[point]]);
  // After the header, each point has 17 words of links, its vector, and 2 of a label.
  const bytes = 4 * (19 + dimensions);
  const vector = denseRow(fileOf(before).subarray(96), bytes, point).subarray(68, -8);
  await append([{ type: 'erase', userId }]);
  const after = await retrain();
  expect(wayOf(after)).toBe('incremental, from the files');
  expect(after.hasUser(userId)).toBe(false);
  expect(after.parts.open(userIndexPart)!.members.offsets).toHaveLength(members.offsets.length);
  expect(fileOf(after).includes(vector)).toBe(false);
  expect(after.reports).toEqual((await cold()).reports);
  expect(after.parts.open(audiencePart)!.topUsers.indexes[0]).not.toBe(NO_INDEX);
  await expectExactAudience(after);
});

it('says which version made the reports that it keeps', async () => {
  const { out, ratingsLog, append, events, retrain } = await service(5, { reports: true });
  const { manifest, reports } = await open(out);
  for (let round = 0; round < 2; round++) {
    await append(events(10));
    expect((await retrain()).reports).toEqual(reports);
  }
  const replica = await replicaOf(out, ratingsLog);
  expect(await replica.get('/reports')).toMatchObject({ madeIn: manifest.version });
  await replica.close();
});

it('trains in full once a file or a flag has changed, a week has passed, or a tenth has come', async () => {
  const { data, append, retrain } = await service(6, { algorithms: ['popular'] });
  const expectFullOnce = async (flags = {}) => {
    expect(wayOf(await retrain(flags))).toBe('full, from the files');
    expect(wayOf(await retrain())).toBe('incremental, from the store');
  };
  appendFileSync(join(data, 'ratings.csv'), '1,2,3,1000000000\n');
  await expectFullOnce();
  await expectFullOnce({ likeAbove: 3 });
  await append(
    indexes(1000).map((at) => ({ type: 'like', userId: `new ${at}`, movieId: 2, timestamp: 1e9 })),
  );
  await expectFullOnce();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 8 * 86_400_000 });
  await expectFullOnce();
  await retrain({ incrementalFrom: 1e6 });
  expect(wayOf(await retrain())).toBe('full, from the files');
});
