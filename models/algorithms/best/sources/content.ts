import { inverse, Matrix } from 'ml-matrix';
import { drawSample, seededRandom } from '../../../../common/random.js';
import {
  type Embedding,
  gram,
  multiplyTransposed,
  strideFor,
  sumRows,
} from '../../../../kernels/index.js';
import { denseRow, range } from '../../../arrays.js';
import type { TagVectors } from '../../../audience/tag-vectors.js';
import type { TrainedCatalogue } from '../../../catalogue/catalogue.js';
import { keywordSet } from '../../../catalogue/min-hash.js';
import type { FitContext } from '../../../fitting/fit-context.js';
import { principalSubspace } from '../../../fitting/pca.js';

const MOST_FEATURES = 64;
const MOST_GENRES = 23;
const YEAR_BINS = 16;
const PCA_SAMPLE = 2048;

export type MovieFeatures = Omit<Embedding, 'transform'>;
type Column = (movie: number) => number;

/**
 * A constant, genres, years in bins and the main directions of the tag vectors. They are chosen among
 * the movies that have events, so that a movie without any is described as a new one would be.
 */
export async function movieFeatures({
  catalogue,
  tagVectors,
  engine,
  seed,
  threads,
}: FitContext): Promise<MovieFeatures | undefined> {
  const { movieCounts } = engine.ratings;
  const known = range(movieCounts.length).filter((movie) => movieCounts[movie] > 0);
  const named = [() => 1, ...genreColumns(catalogue, known), ...yearColumns(catalogue, known)];
  const columns = [
    ...named,
    ...(await tagColumns(tagVectors, known, MOST_FEATURES - named.length, seed, threads)),
  ];
  if (columns.length === 1) return undefined;
  const stride = strideFor(columns.length);
  const vectors = new Float32Array(movieCounts.length * stride);
  columns.forEach((column, k) => {
    for (let movie = 0; movie < movieCounts.length; movie++)
      vectors[movie * stride + k] = column(movie);
  });
  return { stride, vectors };
}

function genreColumns({ genreLists, genreListOf }: TrainedCatalogue, known: Uint32Array): Column[] {
  const sets = genreLists.map(keywordSet);
  const counts = new Map<string, number>();
  for (const movie of known) {
    for (const genre of sets[genreListOf[movie]]) counts.set(genre, (counts.get(genre) ?? 0) + 1);
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_GENRES);
  return commonest.map(
    ([genre]) =>
      (movie) =>
        Number(sets[genreListOf[movie]].has(genre)),
  );
}

/** Bins of about equal size. A year between two middles belongs in part to each. */
function yearColumns({ years }: TrainedCatalogue, known: Uint32Array): Column[] {
  const sorted = Float64Array.from(Array.from(known).flatMap((movie) => years[movie] ?? [])).sort();
  if (sorted.length === 0) return [];
  const quantiles = Array.from(
    range(YEAR_BINS),
    (bin) => sorted[Math.floor((bin * (sorted.length - 1)) / (YEAR_BINS - 1))],
  );
  return [...new Set(quantiles)].map((middle, bin, middles) => (movie) => {
    const year = years[movie];
    if (year === null) return 0;
    const neighbour = (year < middle ? middles[bin - 1] : middles[bin + 1]) as number | undefined;
    return neighbour === undefined ? 1 : Math.max(1 - (year - middle) / (neighbour - middle), 0);
  });
}

async function tagColumns(
  tagVectors: TagVectors,
  known: Uint32Array,
  room: number,
  seed: number,
  threads: number,
): Promise<Column[]> {
  const { width, trained } = tagVectors;
  const random = seededRandom(seed);
  const drawn = drawSample(
    known.filter((movie) => tagVectors.rowOf(movie) !== undefined),
    PCA_SAMPLE,
    random,
  );
  if (drawn.length === 0) return [];
  const sample = new Float32Array(drawn.length * width);
  drawn.forEach((movie, row) => sample.set(tagVectors.movieDirection(movie) ?? [], row * width));
  const count = Math.min(room, width);
  const basis = await principalSubspace(sample, width, count, random, threads);
  const projected = await multiplyTransposed(trained.vectors, basis, width, threads);
  return Array.from(range(count), (k) => (movie) => {
    const row = tagVectors.rowOf(movie);
    return row === undefined ? 0 : (2 * projected[row * count + k]) / trained.norms[row];
  });
}

/**
 * Two ridges in one matrix. The first goes from the mean features of a history to those of another
 * movie of the same user. The second turns these into how much likelier than usual each movie is.
 */
export async function contentRidge(
  { stride, vectors }: MovieFeatures,
  histories: readonly Uint32Array[],
  counts: Float64Array,
  threads: number,
): Promise<Embedding> {
  const usable = histories.filter(({ length }) => length > 1);
  const [means, weighted] = [0, 1].map(() => new Float32Array(usable.length * stride));
  const ownShares = new Float64Array(counts.length);
  usable.forEach((movies, user) => {
    const sum = sumRows(vectors, stride, movies);
    const pairs = movies.length * (movies.length - 1);
    means.set(
      sum.map((value) => value / movies.length),
      user * stride,
    );
    weighted.set(
      sum.map((value) => value / Math.sqrt(pairs)),
      user * stride,
    );
    for (const movie of movies) ownShares[movie] += 1 / pairs;
  });
  const gramOf = async (rows: Float32Array): Promise<Matrix> =>
    Matrix.from1DArray(stride, stride, await gram(rows, stride, threads));
  const overMovies = (weightOf: (movie: number) => number): Promise<Matrix> => {
    const scaled = new Float32Array(vectors.length);
    for (let movie = 0; movie < counts.length; movie++) {
      const root = Math.sqrt(weightOf(movie));
      if (root > 0)
        scaled.set(
          denseRow(vectors, stride, movie).map((value) => root * value),
          movie * stride,
        );
    }
    return gramOf(scaled);
  };
  const inverseOf = (matrix: Matrix, penalty: number): Matrix =>
    inverse(matrix.add(Matrix.eye(stride).mul(penalty)));

  // A movie must not be predicted from itself, so its own square is taken out of the sums.
  const cross = (await gramOf(weighted)).sub(await overMovies((movie) => ownShares[movie]));
  const known = counts.reduce((sum, count) => sum + Number(count > 0), 0);
  const spread = await overMovies((movie) => Number(counts[movie] > 0) / known);
  const transform = inverseOf(await gramOf(means), 1 + 0.002 * usable.length)
    .mmul(cross)
    .mmul(inverseOf(spread, 0.01));
  return { stride, vectors, transform: Float32Array.from(transform.to1DArray()) };
}
