import { expect } from 'vitest';

type Numbers = ArrayLike<number>;

export const sum = (values: Iterable<number>) => [...values].reduce((a, b) => a + b, 0);

export const mean = (values: readonly number[]) => sum(values) / values.length;

export const indexes = (count: number) => Array.from({ length: count }, (_, i) => i);

export function dot(a: Numbers, b: Numbers) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const cosine = (a: Numbers, b: Numbers) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Equal lengths, and each pair equal or within the tolerance. NaN is close to nothing. */
export function expectClose(actual: Numbers, expected: Numbers, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  const far = indexes(actual.length)
    .filter((i) => actual[i] !== expected[i] && !(Math.abs(actual[i] - expected[i]) <= tolerance))
    .map((i) => ({ at: i, actual: actual[i], expected: expected[i] }));
  expect(far.slice(0, 3)).toEqual([]);
}
