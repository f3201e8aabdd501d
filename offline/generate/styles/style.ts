import type { Rng } from '../rng.js';
import { NICHE_COUNT, THEMES, themeOfNiche } from './themes.js';

/** A point in the hidden space that movies and tastes share. Its length is about 1. */
export type Style = Float64Array;

export const STYLE_DIMENSIONS = 20;

/** A few broad axes explain much of taste, and many narrow ones the rest. */
const axisWeights = Float64Array.from(
  { length: STYLE_DIMENSIONS },
  (_, axis) => (axis + 1) ** -0.4,
);
const AXIS_SPREADS = axisWeights.map((weight) => weight / Math.hypot(...axisWeights));

export function randomStyle(rng: Rng): Style {
  return AXIS_SPREADS.map((spread) => spread * rng.normal());
}

/** A relative of `parent`: `likeness` is the correlation between the two. */
export function styleNear(parent: Style, likeness: number, rng: Rng): Style {
  const novelty = Math.sqrt(1 - likeness ** 2);
  return parent.map(
    (inherited, axis) => likeness * inherited + novelty * AXIS_SPREADS[axis] * rng.normal(),
  );
}

export function createNicheStyles(rng: Rng): Style[] {
  const themeStyles = THEMES.map(() => randomStyle(rng));
  return Array.from({ length: NICHE_COUNT }, (_, niche) =>
    styleNear(themeStyles[themeOfNiche(niche)], 0.8, rng),
  );
}

/** The dot product, unrolled because the generator spends most time here. Lengths divide by 4. */
export function affinity(a: Style, b: Style): number {
  let sum = 0;
  for (let i = 0; i < a.length; i += 4) {
    sum += a[i] * b[i] + a[i + 1] * b[i + 1] + (a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3]);
  }
  return sum;
}
