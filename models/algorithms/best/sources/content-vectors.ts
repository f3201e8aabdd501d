import { drawSample, seededRandom } from '../../../../common/random.js';
import { type Embedding, multiplyTransposed, strideFor } from '../../../../kernels/index.js';
import { denseRow, range } from '../../../arrays.js';
import type { TagVectors } from '../../../audience/tag-vectors.js';
import { keywordSet } from '../../../catalogue/min-hash.js';
import type { FitContext } from '../../../fitting/fit-context.js';
import { principalSubspace } from '../../../fitting/pca.js';
import { seenCountsOf } from '../../../ratings/ratings.js';
import type { Recipe } from '../part.js';

const MOST_DIMENSIONS = 64;
const MOST_GENRES = 23;
const YEAR_BINS = 16;
const PCA_SAMPLE = 2048;

export interface ContentVectors extends Omit<Embedding, 'transform'> {
  readonly recipe: Recipe;
}

/**
 * Each movie as a constant, its genres, its year in bins and the principal components of its tags. These are chosen among
 * the movies that have events, so that a movie without any is described as a new one would be.
 */
export async function contentVectors({
  catalogue,
  tagVectors,
  engine,
  seed,
  threads,
}: FitContext): Promise<ContentVectors | undefined> {
  const counts = seenCountsOf(engine.ratings);
  const known = range(counts.length).filter((movie) => counts[movie] > 0);
  const sets = catalogue.genreLists.map(keywordSet);
  const genresOf = (movie: number): ReadonlySet<string> => sets[catalogue.genreListOf[movie]];
  const genres = commonest(Array.from(known, genresOf));
  const years = middles(Array.from(known).flatMap((movie) => catalogue.columns.year[movie] ?? []));
  const named = 1 + genres.length + years.length;
  const basis = await tagBasis(tagVectors, known, MOST_DIMENSIONS - named, seed, threads);
  const { width, trained } = tagVectors;
  const directions = basis.length / width;
  if (named + directions === 1) return undefined;

  const recipe = { genres, years, basis };
  const stride = strideFor(named + directions);
  const vectors = new Float32Array(counts.length * stride);
  const projected =
    directions > 0 ? await multiplyTransposed(trained.vectors, basis, width, threads) : basis;
  for (let movie = 0; movie < counts.length; movie++) {
    const row = tagVectors.rowOf(movie);
    const tags =
      row === undefined
        ? []
        : denseRow(projected, directions, row).map((value) => value / trained.norms[row]);
    writeContentVector(
      recipe,
      genresOf(movie),
      catalogue.columns.year[movie],
      tags,
      denseRow(vectors, stride, movie),
    );
  }
  return { stride, vectors, recipe };
}

/** `tags` are the products of the movie's tag direction with the rows of the basis. */
export function writeContentVector(
  { genres, years }: Recipe,
  own: ReadonlySet<string>,
  year: number | null,
  tags: ArrayLike<number>,
  out: Float32Array,
): void {
  let at = 0;
  out.fill(0)[at++] = 1;
  for (const genre of genres) out[at++] = Number(own.has(genre));
  // A year between two middles belongs in part to each.
  years.forEach((middle, bin) => {
    if (year === null) return;
    const neighbour = (year < middle ? years[bin - 1] : years[bin + 1]) as number | undefined;
    out[at + bin] =
      neighbour === undefined ? 1 : Math.max(1 - (year - middle) / (neighbour - middle), 0);
  });
  for (let k = 0; k < tags.length; k++) out[at + years.length + k] = 2 * tags[k];
}

function commonest(sets: readonly ReadonlySet<string>[]): string[] {
  const counts = new Map<string, number>();
  for (const genres of sets)
    for (const genre of genres) counts.set(genre, (counts.get(genre) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_GENRES)
    .map(([genre]) => genre);
}

/** Of bins of about equal size. */
function middles(years: readonly number[]): number[] {
  const sorted = Float64Array.from(years).sort();
  if (sorted.length === 0) return [];
  return [
    ...new Set(
      Array.from(
        range(YEAR_BINS),
        (bin) => sorted[Math.floor((bin * (sorted.length - 1)) / (YEAR_BINS - 1))],
      ),
    ),
  ];
}

async function tagBasis(
  tagVectors: TagVectors,
  known: Uint32Array,
  room: number,
  seed: number,
  threads: number,
): Promise<Float32Array> {
  const { width } = tagVectors;
  const random = seededRandom(seed);
  const drawn = drawSample(
    known.filter((movie) => tagVectors.rowOf(movie) !== undefined),
    PCA_SAMPLE,
    random,
  );
  if (drawn.length === 0) return new Float32Array();
  const sample = new Float32Array(drawn.length * width);
  drawn.forEach((movie, row) => sample.set(tagVectors.movieDirection(movie) ?? [], row * width));
  return principalSubspace(sample, width, Math.min(room, width), random, threads);
}
