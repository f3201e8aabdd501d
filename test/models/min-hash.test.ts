import fc from 'fast-check';
import { expect, it } from 'vitest';
import { jaccard, jaccardsAmong } from '../../models/catalogue/min-hash.js';

it('gives the same Jaccard indexes for many sets as for one pair at a time', () => {
  const genres = fc.subarray(['a', 'b', 'c', 'd', 'e']).map((some) => new Set(some));
  fc.assert(
    fc.property(fc.array(genres), (sets) => {
      const to = jaccardsAmong(sets.map((set) => [...set].map((name) => 'abcde'.indexOf(name))));
      sets.forEach((own, at) => expect([...to(at)]).toEqual(sets.map((one) => jaccard(own, one))));
    }),
  );
});
