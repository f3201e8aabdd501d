import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { RoughVectors } from '../../../models/algorithms/best/newcomers/rough-vectors.js';
import { onEachInstructionSet, seeds } from '../../kernels/samples.js';
import { dot, expectClose, indexes } from '../../support/numbers.js';

const MOVIES = 300;

onEachInstructionSet(() => {
  it('finds what a sort would, with ties, filters, empty slots and counts that change', () => {
    fc.assert(
      fc.property(seeds, fc.nat(200), fc.constantFrom(0, 16, 64), (seed, size, width) => {
        const random = seededRandom(seed);
        const below = (limit: number) => Math.floor(random() * limit);
        const shuffled = (length: number) => indexes(length).sort(() => random() - 0.5);
        // Whole values survive 8 bits, and the first column is never used.
        const vectors = indexes(size).map(() =>
          Float32Array.from(indexes(width), (k) => (k > 0 && k < 5 ? below(3) - 1 : 0)),
        );
        const rough = new RoughVectors(width);
        for (const slot of shuffled(size)) rough.put(slot, vectors[slot]);
        const slots = Uint32Array.from(shuffled(size).filter(() => below(5) > 0));
        const order = { slots, movies: Uint32Array.from(shuffled(MOVIES).slice(0, slots.length)) };
        const query = {
          vector: Float64Array.from(indexes(width), () => below(3) - 1),
          counts: Float64Array.from(indexes(MOVIES), () => below(9)),
          weight: 0.11,
          most: 0.6,
          first: below(20),
          excluded: Uint32Array.from(indexes(MOVIES).filter(() => below(9) === 0)),
          allowed: below(2) ? Uint8Array.from(indexes(MOVIES - 20), () => below(3)) : undefined,
        };
        for (let round = 0; round < 4; round++) {
          const { vector, counts, first, excluded, allowed } = query;
          const count = below(30);
          const expected = Array.from(order.movies, (index, place) => ({
            index,
            score: dot(vectors[slots[place]], vector) + Math.min(0.11 * counts[index], 0.6),
          }))
            .filter(({ index }) => index >= first && !excluded.includes(index))
            .filter(({ index }) => !allowed || allowed[index] > 0)
            .sort((a, b) => b.score - a.score)
            .slice(0, count);
          const found = rough.best(order, query, count);
          expect(found.map(({ index }) => index)).toEqual(expected.map(({ index }) => index));
          expectClose(
            found.map(({ score }) => score),
            expected.map(({ score }) => score),
            1e-5,
          );
          if (round === 1) query.counts = counts.map(() => below(9));
          else
            order.movies.forEach((movie, place) => {
              counts[movie] = below(9);
              rough.countChanged(slots[place]);
            });
        }
      }),
    );
  });
});
