import { expect, it } from 'vitest';
import {
  dotAllRows,
  dotOwnRows,
  dotRows,
  similarities,
  sumNorms,
  sumRows,
} from '../../kernels/index.js';
import { cosine, dot, expectClose } from '../support/numbers.js';
import { floats, onEachInstructionSet, sampleProfiles, sparse } from './samples.js';

onEachInstructionSet(() => {
  const widths = [1, 7, 16, 33, 131];

  it.each(widths)('takes dot products of width %i', async (width) => {
    const { profiles, rows, random } = sampleProfiles(width, 0, 1200, width);
    const query = new Float64Array(floats(width, random));
    const all = await dotAllRows(profiles.vectors, query, 1);
    expectClose(
      all,
      rows.map((row) => dot(row, query)),
      1e-12,
    );
    expectClose(await dotAllRows(profiles.vectors, query, 3), all, 0);
    expectClose(dotRows(profiles.vectors, query, Uint32Array.of(9, 0)), [all[9], all[0]], 0);
  });

  it.each(widths)('multiplies rows of width %i with one of their own', (width) => {
    const { profiles, rows } = sampleProfiles(width, 0, 20, width);
    const among = (some: number[], own = 3) => {
      const out = new Float32Array(some.length);
      dotOwnRows(profiles.vectors, width, own, Uint32Array.from(some), out);
      return out;
    };
    for (const some of [[], [3], [19, 0, 4, 4], [1, 2, 3, 5, 8, 13, 0]])
      expectClose(
        among(some),
        some.map((row) => dot(rows[row], rows[3])),
        1e-5,
      );
    expect(() => among([20])).toThrow('out of range');
    expect(() => among([0], 20)).toThrow('out of range');
  });

  it.each(widths)('sums rows of width %i', async (width) => {
    const { profiles, liked, sums } = sampleProfiles(width, 600, 20, width);
    const written = new Float64Array(600 * width);
    const norms = await sumNorms(profiles.vectors, width, profiles.likes, 1, written);
    expectClose(written, sums.flat(), 1e-12);
    expectClose(norms, profiles.norms, 1e-12);
    expectClose(await sumNorms(profiles.vectors, width, profiles.likes, 3), norms, 0);
    expectClose(sumRows(profiles.vectors, width, Uint32Array.from(liked[0])), sums[0], 1e-12);
  });

  it.each([7, 33])("gives each profile's cosine at width %i", async (width) => {
    const { profiles, liked, sums, rows } = sampleProfiles(width, 9000, 20, width);
    const query = Float64Array.from(rows[0], (value) => value / Math.sqrt(dot(rows[0], rows[0])));
    const all = await similarities(profiles, query, 1);
    expectClose(
      all,
      sums.map((sum, user) => (liked[user].length > 0 ? cosine(sum, query) : -Infinity)),
      1e-7,
    );
    expectClose(await similarities(profiles, query, 3), all, 0);
    const some = await similarities(profiles, query, 1, Uint32Array.of(8999, 6, 0));
    expectClose(some, [all[8999], -Infinity, all[0]], 0);
  });
});

it('refuses wrong lengths, types and indexes', async () => {
  const { profiles } = sampleProfiles(1, 1, 5, 4);
  const { vectors } = profiles;
  const query = new Float64Array(4);
  const beyond = { vectors, likes: sparse([[0, 5]]), norms: Float64Array.of(1) };
  expect(() => dotRows(vectors, query, Uint32Array.of(5))).toThrow(/range/);
  expect(() => dotRows(vectors, new Float64Array(3), Uint32Array.of(0))).toThrow(/vectors/);
  expect(() => sumRows(vectors, 4, Uint32Array.of(5))).toThrow(/range/);
  await expect(dotAllRows(vectors, new Float32Array(4) as never, 1)).rejects.toThrow(/query/);
  await expect(sumNorms(vectors, 4, profiles.likes, 1, query.slice(1))).rejects.toThrow(/sums/);
  await expect(similarities(beyond, query, 2)).rejects.toThrow(/range/);
  await expect(similarities(beyond, query, 1, Uint32Array.of(0))).rejects.toThrow(/range/);
  await expect(similarities(profiles, query, 1, Uint32Array.of(1))).rejects.toThrow(/range/);
  await expect(similarities({ ...profiles, norms: query }, query, 1)).rejects.toThrow(/norms/);
});
