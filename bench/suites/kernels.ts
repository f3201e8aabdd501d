import { availableParallelism } from 'node:os';
import {
  alignedFloats,
  dotAllRows,
  halfStep,
  WEIGHTINGS,
  multiplyTransposed,
  packedRows,
  spin,
} from '../../kernels/index.js';
import { range } from '../../models/arrays.js';
import { MemoryEngine } from '../../models/fitting/memory-engine.js';
import { ratingFactorsPart } from '../../models/algorithms/als/part.js';
import { bothWays } from '../../models/factors/sides.js';
import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { type Figure, secondsOf } from '../support/figures.js';
import { trainedStore } from '../support/workspace.js';

const TARGETS = 1024;
const STEPS = 2;
const REACH = 40;

async function quickest(work: () => unknown): Promise<number> {
  return Math.min(await secondsOf(work), await secondsOf(work));
}

/** The three hottest kernels of training, against what this machine can do at all. */
export async function* kernels(): AsyncIterable<Figure> {
  const threads = availableParallelism();
  let operations = 0;
  const arithmetic =
    (1 / (await quickest(async () => (operations = await spin(1e8, threads))))) * operations;
  yield { measure: 'Limit of arithmetic, in float32', value: arithmetic / 1e9, unit: 'GFLOP/s' };
  const large = alignedFloats(2 ** 27).fill(1);
  const memory =
    large.byteLength / (await quickest(() => dotAllRows(large, new Float64Array(4096), threads)));
  yield { measure: 'Limit of reading memory', value: memory / 1e9, unit: 'GB/s' };
  const share = (measure: string, rate: number, limit: number): Figure => ({
    measure,
    value: (100 * rate) / limit,
    unit: '%',
  });

  const model = await loadModel(new ModelStore(await trainedStore(1)));
  const { tagVectors, ratings } = model;
  const { vectors, width } = tagVectors;
  const productSeconds = await quickest(() =>
    multiplyTransposed(vectors, vectors.subarray(0, TARGETS * width), width, threads),
  );
  yield share(
    "The sweep's products, of the limit in float64",
    (2 * vectors.length * TARGETS) / productSeconds,
    arithmetic / 2,
  );

  const events = await new MemoryEngine(ratings.trained, threads).events(new Map());
  const window = new Float32Array(REACH).fill(1);
  const scales = new Float32Array(ratings.movies.size).fill(1);
  const pairSeconds = await secondsOf(() =>
    Promise.all(
      Array.from(range(WEIGHTINGS), () =>
        events.strongestPairs({ after: window, before: window }, scales, 50),
      ),
    ),
  );
  const pairs = events.userCounts.reduce((sum, count) => {
    const reach = Math.min(REACH, count);
    return sum + reach * (2 * count - reach - 1);
  }, 0);
  // A pair reads a movie's number, and reads and writes that movie's sums.
  yield share(
    'Counting pairs, of the limit of memory',
    ((4 + 8 * WEIGHTINGS) * pairs) / pairSeconds,
    memory,
  );

  const trained = model.parts.open(ratingFactorsPart);
  if (!trained) throw new Error('The model has no factors.');
  const { stride, objective, userFactors, userBiases } = trained;
  const { values } = ratings.trained;
  const { byMovie } = bothWays(
    { rows: packedRows(ratings.trained), values },
    ratings.movies.size,
    threads,
  );
  const own = { factors: trained.movieFactors.slice(), biases: trained.movieBiases.slice() };
  const fixed = alignedFloats(userFactors.length);
  fixed.set(userFactors);
  const stepSeconds = await quickest(() =>
    halfStep({
      ...objective,
      ...byMovie,
      ...own,
      fixed,
      fixedBiases: userBiases,
      stride,
      steps: STEPS,
      threads,
    }),
  );
  yield share(
    'A half step of ALS, of the limit of memory',
    (4 * stride * values.length) / stepSeconds,
    memory,
  );
  yield share(
    'The same, of the limit of arithmetic',
    (4 * stride * values.length * (STEPS + 1)) / stepSeconds,
    arithmetic,
  );
}
