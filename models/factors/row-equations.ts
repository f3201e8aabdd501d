import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { dotRows, type HalfStep } from '../../kernels/index.js';
import { denseRow } from '../arrays.js';

/** What a factorisation minimises; `HalfStep` has the equations. Fold-in must use the same. */
export const objectiveSchema = z.object({
  mean: z.number(),
  alpha: z.number(),
  penalty: z.number(),
  penaltyExponent: z.number(),
  biasPenalty: z.number(),
});

export type Objective = z.output<typeof objectiveSchema>;

/**
 * The normal equations of one row of a half step, plainly and in float64. The unknowns are the
 * row's factors and then its bias, which is held at 0 where the step has none.
 */
export class RowEquations {
  private readonly columns: Uint32Array;
  /** The right-hand side is Σ target · (v, 1). */
  private readonly targets: Float64Array;
  private readonly cholesky: CholeskyDecomposition;

  constructor(
    private readonly step: HalfStep,
    row: number,
  ) {
    const { stride, rows, base, alpha } = step;
    const first = rows.starts[row];
    this.columns = rows.columns.subarray(first, rows.ends[row]);
    this.targets = new Float64Array(this.columns.length);
    const size = stride + 1;
    const lower = new Float64Array(size * size);
    this.columns.forEach((column, j) => {
      const value = step.values?.[first + j] ?? 1;
      const residual = value - step.mean - (step.fixedBiases?.[column] ?? 0);
      this.targets[j] = base ? (1 + alpha) * value : residual;
      const design = this.designRow(column);
      for (let a = 0; a < size; a++) {
        const scaled = (base ? alpha * value : 1) * design[a];
        for (let b = 0; b <= a; b++) lower[a * size + b] += scaled * design[b];
      }
    });

    const penalty = step.penalty * Math.max(this.columns.length, 1) ** step.penaltyExponent;
    const matrix = new Matrix(size, size);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        const value = lower[a * size + b] + (base && a < stride ? base[a * stride + b] : 0);
        matrix.set(a, b, value).set(b, a, value);
      }
      const biasPenalty = step.biases && this.columns.length > 0 ? step.biasPenalty : 1;
      matrix.set(a, a, matrix.get(a, a) + (a < stride ? penalty : biasPenalty));
    }
    this.cholesky = new CholeskyDecomposition(matrix);
  }

  /** The factors, and then the bias. */
  solution(): number[] {
    const rightSide = new Float64Array(this.step.stride + 1);
    this.columns.forEach((column, j) => {
      this.designRow(column).forEach((value, a) => (rightSide[a] += this.targets[j] * value));
    });
    return this.solve(rightSide);
  }

  /** The solution is linear in the targets, so x·v + b for a `column` is a sum over the entries. */
  contributionsTo(column: number): Float64Array {
    const { stride, fixed } = this.step;
    const influence = this.solve(this.designRow(column));
    const products = dotRows(fixed, Float64Array.from(influence.slice(0, stride)), this.columns);
    return products.map((product, j) => this.targets[j] * (product + influence[stride]));
  }

  private designRow(column: number): Float64Array {
    const { stride, fixed, biases } = this.step;
    const row = new Float64Array(stride + 1);
    row.set(denseRow(fixed, stride, column));
    row[stride] = biases ? 1 : 0;
    return row;
  }

  private solve(rightSide: Float64Array): number[] {
    return this.cholesky.solve(Matrix.columnVector(rightSide)).getColumn(0);
  }
}
