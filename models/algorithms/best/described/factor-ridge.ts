// A ridge regression from what a movie is to its ALS factors (Gantner et al., 2010). It gives factors to a movie that
// nobody has seen. The dual form is solved by conjugate gradients, so the work grows with the terms and not their square.
import {
  addSparseProduct,
  dotRows,
  multiply,
  packedRows,
  transposeRows,
} from '../../../../kernels/index.js';
import { denseRow, dot, findSorted, range, sortedUnion } from '../../../arrays.js';
import { bestScores } from '../../../best-scores.js';
import type { AspectWeights, ContentSpace } from '../../../content/content-space.js';
import { joinedRows } from '../../../content/term-index.js';
import type { FactorRidge } from '../part.js';

const ASPECT_WEIGHTS: AspectWeights = {
  meaning: 3,
  words: 2.5,
  opening: 0.3,
  tags: 3,
  cast: 1.4,
  directors: 1.4,
  genres: 0.5,
  year: 0.5,
  languages: 0.3,
};
/** The scales of the other inputs: the intercept, the signs of prominence, and the content vector. */
const SCALES = { intercept: 0.5, signs: [0.2, 0.1, 0.1], content: 0.05 };
const PENALTY = 2.7;
const STEPS = 20;
/** The most seen movies have the surest factors. */
const MOST_MOVIES = 12_000;

/** The inputs besides a movie's terms. */
function denseInputs(
  space: ContentSpace,
  meaningScale: number,
  movie: number,
  content: Float32Array,
): Float64Array {
  const meaning = space.directions?.vectorOf(movie) ?? [];
  const signs = space.prominence.signsOf(movie).map((sign, at) => SCALES.signs[at] * sign);
  const first = 1 + signs.length;
  const inputs = new Float64Array(first + content.length + meaning.length);
  inputs.set([SCALES.intercept, ...signs]);
  for (let k = 0; k < content.length; k++) inputs[first + k] = SCALES.content * content[k];
  for (let k = 0; k < meaning.length; k++)
    inputs[first + content.length + k] = meaningScale * meaning[k];
  return inputs;
}

/** `contentOf` gives a movie's content vector, which has what the genome knows. */
export async function fitFactorRidge(
  space: ContentSpace,
  contentOf: (movie: number) => Float32Array,
  { vectors, stride }: { vectors: Float32Array; stride: number },
  counts: Float64Array,
  threads: number,
): Promise<FactorRidge> {
  const movies = bestScores(counts, MOST_MOVIES, 0).map(({ index }) => index);
  const shares = space.sharesOf(ASPECT_WEIGHTS);
  const meaningScale = Math.sqrt(shares.meaning);
  const own = joinedRows(movies.map((movie) => space.termsOf(movie)));
  const terms = sortedUnion([own.columns]).slice();
  const sparse = { ...own, columns: own.columns.map((term) => findSorted(terms, term)) };
  const width = denseInputs(space, meaningScale, 0, contentOf(0)).length;
  const [dense, byInput] = [0, 1].map(() => new Float32Array(movies.length * width));
  const targets = new Float32Array(movies.length * stride);
  movies.forEach((movie, row) => {
    denseInputs(space, meaningScale, movie, contentOf(movie)).forEach((value, k) => {
      dense[row * width + k] = byInput[k * movies.length + row] = value;
    });
    targets.set(denseRow(vectors, stride, movie), row * stride);
  });

  const shared = own.weights.map(
    (weight, at) => weight * shares.terms[space.aspects[own.columns[at]]],
  );
  const byTerm = transposeRows(packedRows(sparse), shared, terms.length, threads);
  const weightsFrom = async (duals: Float32Array): Promise<Float32Array[]> => [
    await addSparseProduct(byTerm, duals, stride, new Float32Array(terms.length * stride), threads),
    await multiply(byInput, duals, movies.length, threads),
  ];
  const duals = await solve(targets, stride, async (direction) => {
    const [ofTerms, ofDense] = await weightsFrom(direction);
    const out = await multiply(dense, ofDense, width, threads);
    for (let at = 0; at < out.length; at++) out[at] += PENALTY * direction[at];
    return addSparseProduct(sparse, ofTerms, stride, out, threads);
  });
  const [termWeights, ofDense] = await weightsFrom(duals);
  const denseWeights = ofDense.map(
    (_, at) => ofDense[(at % width) * stride + Math.floor(at / width)],
  );
  const predicted = targets.map((target, at) => target - PENALTY * duals[at]);
  const usualSize = Math.sqrt(dot(predicted, predicted) / predicted.length) || 1;
  return { stride, terms, termWeights, denseWeights, meaningScale, usualSize };
}

export function predictFactors(
  { stride, terms, termWeights, denseWeights, meaningScale }: FactorRidge,
  space: ContentSpace,
  movie: number,
  content: Float32Array,
): Float64Array {
  const factors = dotRows(
    denseWeights,
    denseInputs(space, meaningScale, movie, content),
    range(stride),
  );
  const { columns, weights } = space.termsOf(movie);
  columns.forEach((term, at) => {
    const row = findSorted(terms, term);
    for (let k = 0; row >= 0 && k < stride; k++)
      factors[k] += weights[at] * termWeights[row * stride + k];
  });
  return factors;
}

/** Conjugate gradients for a symmetric positive definite matrix, on each column of `right` at once. */
async function solve(
  right: Float32Array,
  stride: number,
  times: (vectors: Float32Array) => Promise<Float32Array>,
): Promise<Float32Array> {
  const columnDots = (a: Float32Array, b: Float32Array): Float64Array => {
    const sums = new Float64Array(stride);
    for (let at = 0; at < a.length; at += stride)
      for (let k = 0; k < stride; k++) sums[k] += a[at + k] * b[at + k];
    return sums;
  };
  const [solution, residual, direction] = [
    new Float32Array(right.length),
    right.slice(),
    right.slice(),
  ];
  let squares = columnDots(residual, residual);
  for (let step = 0; step < STEPS; step++) {
    const product = await times(direction);
    const before = squares;
    const lengths = columnDots(direction, product).map(
      (curvature, k) => before[k] / curvature || 0,
    );
    addScaled(solution, lengths, direction, solution);
    addScaled(
      residual,
      lengths.map((length) => -length),
      product,
      residual,
    );
    squares = columnDots(residual, residual);
    addScaled(
      residual,
      squares.map((now, k) => now / before[k] || 0),
      direction,
      direction,
    );
  }
  return solution;
}

/** out = base + other, with each column of `other` times its factor. */
function addScaled(
  base: Float32Array,
  factors: Float64Array,
  other: Float32Array,
  out: Float32Array,
): void {
  for (let at = 0; at < out.length; at += factors.length)
    for (let k = 0; k < factors.length; k++)
      out[at + k] = base[at + k] + factors[k] * other[at + k];
}
