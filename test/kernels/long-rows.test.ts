import { expect, it } from 'vitest';
import {
  quantiseRows,
  similarities,
  similarityBounds,
  sumNorms,
  sweep,
} from '../../kernels/index.js';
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

  it.each([false, true])('bounds them closely from above, out of order: %s', async (shuffled) => {
    const { profiles, rows } = await profilesOf(shuffled);
    // The last vectors came later, and have no coarse form.
    const coarse = await quantiseRows(profiles.vectors.subarray(0, 35 * WIDTH), WIDTH);
    for (const row of rows.slice(0, 6)) {
      const query = Float64Array.from(row, (value) => value / Math.sqrt(dot(row, row)));
      const exact = await similarities(profiles, query, 2);
      const bounds = new Float32Array(exact.length);
      await similarityBounds(profiles, coarse, query, 2, bounds);
      expect(indexes(exact.length).filter((user) => !(bounds[user] >= exact[user]))).toEqual([]);
      const gaps = bounds.map((bound, user) => bound - exact[user] || 0).sort();
      expect(gaps[gaps.length >> 1]).toBeLessThan(0.02);
    }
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
