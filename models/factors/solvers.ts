import { alignedFloats, type HalfStep, halfStep } from '../../kernels/index.js';
import { RowEquations } from './row-equations.js';
import { range } from '../arrays.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Random } from '../../common/random.js';
import type { FactorSettings } from './settings.js';

export type Solver = (step: HalfStep) => Promise<void>;

export const solvers: Record<FactorSettings['solver'], Solver> = {
  native: halfStep,
  async 'ml-matrix'(step) {
    await mapInTurns(range(step.rows.starts.length), (row) => {
      const solution = new RowEquations(step, row).solution();
      const { stride, factors, biases, rows } = step;
      const share = rows.ends[row] > rows.starts[row] ? (step.relaxation ?? 1) : 1;
      for (let k = 0, at = row * stride; k < stride; k++, at++)
        factors[at] += share * (solution[k] - factors[at]);
      if (biases) biases[row] += share * (solution[stride] - biases[row]);
    });
  },
};

/** Small random factors. The padding past `rank` is 0, and every half step keeps it so. */
export function randomFactors(
  rows: number,
  rank: number,
  stride: number,
  random: Random,
): Float32Array {
  const factors = alignedFloats(rows * stride);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < rank; k++) factors[row * stride + k] = 0.1 * (random() - 0.5);
  }
  return factors;
}
