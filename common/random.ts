import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform in [0, 1). */
export type Random = () => number;

export function seededRandom(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  // Neighbouring seeds start out alike; a jump takes them far apart.
  generator.jump();
  return () => (generator.next() >>> 0) / 2 ** 32;
}

/** Moves a uniform sample of `count` values to the front, in random order, and returns it. */
export function drawSample(values: Uint32Array, count: number, random: Random): Uint32Array {
  const size = Math.min(count, values.length);
  for (let i = 0; i < size; i++) {
    const j = i + Math.floor(random() * (values.length - i));
    const drawn = values[j];
    values[j] = values[i];
    values[i] = drawn;
  }
  return values.subarray(0, size);
}
