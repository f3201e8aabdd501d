import { expect, it } from 'vitest';
import { pooled } from '../../kernels/index.js';
import { indexes } from '../support/numbers.js';

it('gives zeroed arrays that never overlap, whatever their types and sizes', () => {
  const arrays = indexes(400).map((at) => {
    const length = (at * at * 7) % (at % 10 ? 300 : 20_000);
    const array = pooled([Uint16Array, Float64Array, Float32Array][at % 3], length);
    expect([array.length, array.some(Boolean)]).toEqual([length, false]);
    return array.fill(at + 1);
  });
  expect(arrays.every((array, at) => array.every((value) => value === at + 1))).toBe(true);
});
