import { drawSample, type Random } from '../../../common/random.js';
import { range } from '../../../models/arrays.js';

/** The first round takes this many points, and each later one three times as many as came before. */
const FIRST_ROUND = 8192;
const LEAF = 64;

/**
 * An order in which to add points to a graph: in rounds of random points, and within a round close ones
 * together (Amenta, Choi and Rote, 2003). Each search then finds the last one's points still in the cache.
 */
export function insertionOrder(
  points: Float32Array,
  dimensions: number,
  random: Random,
): Uint32Array {
  const order = range(points.length / dimensions);
  if (order.length <= FIRST_ROUND) return order;
  drawSample(order, order.length, random);
  const along = new Float32Array(order.length);
  // Splits at the mean along the line through two of the points.
  const arrange = (some: Uint32Array): void => {
    if (some.length <= LEAF) return;
    const [a, b] = [some[0] * dimensions, some[some.length - 1] * dimensions];
    const line = Float32Array.from(range(dimensions), (k) => points[a + k] - points[b + k]);
    let total = 0;
    for (const point of some) {
      let sum = 0;
      for (let k = 0, at = point * dimensions; k < dimensions; k++) sum += line[k] * points[at + k];
      total += along[point] = sum;
    }
    let below = 0;
    some.forEach((point, at) => {
      if (along[point] * some.length >= total) return;
      some[at] = some[below];
      some[below++] = point;
    });
    if (below === 0 || below === some.length) return;
    arrange(some.subarray(0, below));
    arrange(some.subarray(below));
  };
  for (let start = FIRST_ROUND; start < order.length; start *= 4)
    arrange(order.subarray(start, 4 * start));
  return order;
}
