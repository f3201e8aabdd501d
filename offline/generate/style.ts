import type { Dice } from './dice.js';
import { NICHE_COUNT, THEMES, themeOfNiche } from './themes.js';

/** A point in the hidden space that movies and tastes share. Its length is about 1. */
export type Style = readonly number[];

export const STYLE_DIMENSIONS = 20;

/** A few broad axes explain much of taste, and many narrow ones the rest. */
const axisWeights = Array.from({ length: STYLE_DIMENSIONS }, (_, axis) => (axis + 1) ** -0.4);
const AXIS_SPREADS = axisWeights.map((weight) => weight / Math.hypot(...axisWeights));

export function randomStyle(dice: Dice): Style {
  return AXIS_SPREADS.map((spread) => spread * dice.normal());
}

/** A relative of `parent`: `likeness` is the correlation between the two. */
export function styleNear(parent: Style, likeness: number, dice: Dice): Style {
  const novelty = Math.sqrt(1 - likeness ** 2);
  return randomStyle(dice).map((own, axis) => likeness * parent[axis] + novelty * own);
}

export function createNicheStyles(dice: Dice): Style[] {
  const themeStyles = THEMES.map(() => randomStyle(dice));
  return Array.from({ length: NICHE_COUNT }, (_, niche) =>
    styleNear(themeStyles[themeOfNiche(niche)], 0.8, dice),
  );
}

export function affinity(a: Style, b: Style): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}
