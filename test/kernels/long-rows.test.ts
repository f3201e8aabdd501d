import { expect, it } from 'vitest';
import {
  quantiseRows,
  similarities,
  similarityBounds,
  sumNorms,
  sweep,
} from '../../kernels/index.js';
import { ProfileSlicer, userAt } from '../../models/audience/profile-slicer.js';
import { drawSample, seededRandom } from '../../common/random.js';
import { dot, indexes } from '../support/numbers.js';
import { floats, onEachInstructionSet, rowsOf } from './samples.js';

const WIDTH = 5;
const MOVIES = 40;

/** Users of very different sizes, whose rows lie in the given order, as they do after live ratings. */
async function profilesOf(shuffled: boolean) {
  const random = seededRandom(5);
  const lengths = [1023, 1024, 1025, 0, 70_000, ...indexes(9000).map((user) => user % 23), 33_000];
  const order = Uint32Array.from(lengths.keys());
  if (shuffled) drawSample(order, 3000, random);
  const starts = new Uint32Array(lengths.length);
  const total = order.reduce((at, user) => (starts[user] = at) + lengths[user], 0);
  const likes = {
    starts,
    ends: starts.map((start, user) => start + lengths[user]),
    columns: Uint32Array.from({ length: total }, () => Math.floor(random() * MOVIES)),
  };
  const vectors = floats(MOVIES * WIDTH, random);
  const rows = rowsOf(vectors, WIDTH);
  const sums = lengths.map((_, user) => {
    const liked = [...likes.columns.subarray(likes.starts[user], likes.ends[user])];
    return indexes(WIDTH).map((k) => liked.reduce((sum, movie) => sum + rows[movie][k], 0));
  });
  const cosine = (user: number, movie: number) =>
    lengths[user] === 0
      ? -Infinity
      : dot(sums[user], rows[movie]) /
        Math.sqrt(dot(sums[user], sums[user]) * dot(rows[movie], rows[movie]));
  return {
    profiles: { vectors, likes, norms: await sumNorms(vectors, WIDTH, likes, 2) },
    rows,
    cosine,
  };
}

async function boundsByUser(sliced, coarse, query: Float64Array, userCount: number) {
  const byPlace = new Float32Array(sliced.weights.length);
  await similarityBounds(sliced, coarse, query, 2, byPlace);
  const bounds = new Float32Array(userCount).fill(-Infinity);
  byPlace.forEach((bound, place) => {
    if (bound > -Infinity) bounds[userAt(sliced, place)] = bound;
  });
  return bounds;
}

const isClose = (a: number, b: number) => a === b || Math.abs(a - b) < 1e-6;

onEachInstructionSet(() => {
  it.each([false, true])('scans long rows and short, out of order: %s', async (shuffled) => {
    const { profiles, rows, cosine } = await profilesOf(shuffled);
    const query = Float64Array.from(rows[3], (value) => value / Math.sqrt(dot(rows[3], rows[3])));
    const found = await similarities(profiles, query, 2);
    expect(indexes(found.length).filter((user) => !isClose(found[user], cosine(user, 3)))).toEqual(
      [],
    );
  });

  it.each([
    [false, MOVIES],
    [true, MOVIES],
    [true, 70_000],
  ])('bounds them closely from above, out of order: %s, of %i vectors', async (shuffled, count) => {
    const { profiles: few, rows } = await profilesOf(shuffled);
    // The liked vectors come last, so that their numbers need all the bits.
    const vectors = new Float32Array(count * WIDTH);
    vectors.set(few.vectors, (count - MOVIES) * WIDTH);
    const columns = few.likes.columns.map((row) => row + count - MOVIES);
    const profiles = { ...few, vectors, likes: { ...few.likes, columns } };
    // The last vectors came later, and have no coarse form.
    const coarse = await quantiseRows(vectors.subarray(0, (count - 5) * WIDTH), WIDTH);
    const sliced = await new ProfileSlicer(WIDTH).slice(profiles);
    for (const row of rows.slice(0, 6)) {
      const query = Float64Array.from(row, (value) => value / Math.sqrt(dot(row, row)));
      const exact = await similarities(profiles, query, 2);
      const bounds = await boundsByUser(sliced, coarse, query, exact.length);
      expect(indexes(exact.length).filter((user) => !(bounds[user] >= exact[user]))).toEqual([]);
      const gaps = bounds.map((bound, user) => bound - exact[user] || 0).sort();
      expect(gaps[gaps.length >> 1]).toBeLessThan(0.02);
    }
  });

  it.each([1, 7, 150])('bounds each of many wide vectors for a query of %i tags', async (tags) => {
    const [random, width, count] = [seededRandom(tags), 150, 700];
    const vectors = floats(count * width, random);
    const own = Uint32Array.from(indexes(count));
    const likes = { starts: own, ends: own.map((row) => row + 1), columns: own };
    const profiles = { vectors, likes, norms: await sumNorms(vectors, width, likes, 1) };
    const query = new Float64Array(width);
    for (const tag of drawSample(own.slice(0, width), tags, random))
      query[tag] = (random() < 0.3 ? -1 : 1) / Math.sqrt(tags);
    const sliced = await new ProfileSlicer(width).slice(profiles);
    const bounds = await boundsByUser(sliced, await quantiseRows(vectors, width), query, count);
    const gaps = rowsOf(vectors, width).map(
      (row, user) => bounds[user] - dot(row, query) / Math.sqrt(dot(row, row)),
    );
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...gaps)).toBeLessThan(Math.min(0.002 * Math.sqrt(tags), 0.01));
  });

  it('bounds users who change, come and go as if all were sliced afresh', async () => {
    const random = seededRandom(8);
    const below = (limit: number) => Math.floor(random() * limit);
    const vectors = floats(MOVIES * WIDTH, random);
    const [coarse, query] = [
      await quantiseRows(vectors, WIDTH),
      Float64Array.of(0.6, 0, 0, 0.8, 0),
    ];
    const slicer = new ProfileSlicer(WIDTH);
    const [starts, ends]: number[][] = [[], []];
    let [columns, used] = [Uint32Array.from({ length: 20_000 }, () => below(MOVIES)), 0];
    const paths = new Set<string>();
    for (let round = 0; round < 40; round++) {
      for (let left = round === 0 ? 300 : 4; left > 0; left--) {
        const user = round === 0 || left === 1 ? starts.length : below(starts.length);
        [starts[user], ends[user]] = [used, (used += below(12))];
      }
      // As after a compaction, the same extents now hold other likes.
      if (round === 25) columns = columns.toReversed();
      const likes = { starts: Uint32Array.from(starts), ends: Uint32Array.from(ends), columns };
      const profiles = { vectors, likes, norms: await sumNorms(vectors, WIDTH, likes, 1) };
      const some = Uint32Array.from(starts.keys()).filter(() => random() > 0.01);
      const sliced = await slicer.slice(profiles, some);
      paths.add(sliced.recent.users.length > 0 ? 'kept' : 'afresh');
      const afresh = await new ProfileSlicer(WIDTH).slice(profiles, some);
      const bounds = await boundsByUser(sliced, coarse, query, starts.length);
      expect(bounds).toEqual(await boundsByUser(afresh, coarse, query, starts.length));
      expect(indexes(starts.length).filter((user) => bounds[user] > -Infinity)).toEqual(
        [...some].filter((user) => ends[user] > starts[user]),
      );
    }
    expect(paths.size).toBe(2);
  });

  it('sweeps users with more likes than a 16-bit bound can add up', async () => {
    const { profiles, rows, cosine } = await profilesOf(true);
    const { nearest } = await sweep({
      profiles,
      rated: { ...profiles.likes, ends: profiles.likes.starts },
      width: WIDTH,
      targets: profiles.vectors,
      targetNorms: Float64Array.from(rows, (row) => Math.sqrt(dot(row, row))),
      targetMovies: Uint32Array.from(indexes(MOVIES)),
      usersPerTarget: 3,
      targetsPerUser: 1,
      threads: 2,
    });
    const best = (user: number) => Math.max(...indexes(MOVIES).map((movie) => cosine(user, movie)));
    expect(
      indexes(nearest.scores.length).filter((user) => !isClose(nearest.scores[user], best(user))),
    ).toEqual([]);
  });
});
