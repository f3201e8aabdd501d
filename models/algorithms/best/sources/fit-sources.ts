import { inverse, Matrix } from 'ml-matrix';
import type { Progress } from '../../../../common/progress.js';
import { gram, strideFor, type WeightedTable } from '../../../../kernels/index.js';
import { denseRow } from '../../../arrays.js';
import type { ContentSpace } from '../../../content/content-space.js';
import { type Factorisation, grown, USUAL_SIZE } from '../../../factors/settings.js';
import type { Events } from '../../../fitting/events.js';
import type { WarmStart } from '../../../fitting/warm-start.js';
import { fitFactorRidge, predictFactors } from '../described/factor-ridge.js';
import { type Channel, type FactorRidge, rankerPart, type Sources } from '../part.js';
import { type SourceName } from '../settings.js';
import { contentRidge } from './content.js';
import type { ContentVectors } from './content-vectors.js';
import { closeInTime, neighbours, transitions } from './pairs.js';
import { Refresh } from './refresh.js';
import { ease, ridge } from './ridge.js';
import { sizesFor } from './sizes.js';
import { joinTables, packTable, type TableRows } from './tables.js';

const DECAY_RATES = [1, 0.88, 0.6, 0.1];
const UNUSED = [0, 0, 0, 0];

const ORDERED: readonly Channel[] = [
  { name: 'neighbours', table: 'neighbours', depth: 100, pickWeights: [0.5, 0.5, 0.5, 0] },
  { name: 'ease', table: 'ease', depth: 100, pickWeights: [0.7, 0.5, 0, 0] },
  { name: 'after', table: 'after', depth: 20, pickWeights: [0, 0.5, 1, 0.5] },
  { name: 'before', table: 'before', depth: 10, pickWeights: UNUSED },
  { name: 'close', table: 'close', depth: 20, pickWeights: [0, 0.5, 0.5, 0.3] },
  { name: 'short ridge', table: 'short ridge', depth: 12, pickWeights: [0, 0, 1, 0] },
  { name: 'long ridge', table: 'long ridge', depth: 30, pickWeights: [0, 1, 0, 0] },
  { name: 'series', table: 'series', depth: 100, pickWeights: [0.1, 0.1, 0.1, 0.2] },
  {
    name: 'close twice',
    table: 'close',
    hopFrom: 'close',
    depth: 30,
    pickWeights: [0, 0.5, 0.5, 0],
  },
  {
    name: 'neighbours twice',
    table: 'neighbours',
    hopFrom: 'neighbours',
    depth: 30,
    pickWeights: [0.3, 0.3, 0, 0],
  },
  { name: 'alike', table: 'alike', depth: 100, pickWeights: [0.5, 0.7, 0.7, 0.7] },
  {
    name: 'close to alike',
    table: 'close',
    hopFrom: 'alike',
    depth: 30,
    pickWeights: [0, 0.5, 0.7, 0.7],
  },
  {
    name: 'alike to close',
    table: 'alike',
    hopFrom: 'close',
    depth: 30,
    pickWeights: [0, 0.3, 0.3, 0],
  },
];

const UNORDERED: readonly Channel[] = [
  { name: 'neighbours', table: 'neighbours', depth: 2000, pickWeights: [1, 0.5, 0, 0] },
  { name: 'ease', table: 'ease', depth: 2000, pickWeights: [1, 0, 0, 0] },
  { name: 'series', table: 'series', depth: 2000, pickWeights: [0.3, 0, 0, 0] },
  {
    name: 'neighbours twice',
    table: 'neighbours',
    hopFrom: 'neighbours',
    depth: 100,
    pickWeights: [1, 0.5, 0, 0],
  },
  {
    name: 'neighbours thrice',
    table: 'neighbours',
    hopFrom: 'neighbours twice',
    depth: 100,
    pickWeights: UNUSED,
  },
  { name: 'alike', table: 'alike', depth: 2000, pickWeights: [0.3, 0, 0, 0] },
];

export interface SourcePlan {
  readonly hasOrder: boolean;
  readonly uses: (source: SourceName) => boolean;
  readonly factorisation: Factorisation;
  /** What the catalogue alone says. */
  readonly vectors: ContentVectors | undefined;
  readonly space: ContentSpace | undefined;
  readonly contentTables: ReadonlyMap<string, WeightedTable>;
  /** The model to keep rows of, in an incremental training. */
  readonly warm?: WarmStart;
}

export function easePenalty(eventCount: number): number {
  return grown(500, eventCount / USUAL_SIZE, 0.4);
}

/** `histories` are the movies of a sample of the users, among the same events. Without them, the earlier model's content stays. */
export async function fitSources(
  events: Events,
  histories: readonly Uint32Array[] | undefined,
  { hasOrder, uses, factorisation, vectors, space, contentTables, warm }: SourcePlan,
  progress: Progress,
): Promise<Sources> {
  const { threads } = factorisation;
  const counts = events.movieCounts;
  const size = counts.reduce((sum, count) => sum + count, 0);
  const sizes = sizesFor(counts.length, hasOrder);
  const tables = new Map<string, WeightedTable>();
  const earlier = warm?.open(rankerPart);
  const refresh = warm && earlier && new Refresh(warm, earlier, counts);
  type Fits = Record<string, ((wanted?: Uint32Array) => Promise<TableRows>) | false>;
  // Tables that are asked for together can share a pass over the events.
  const fitTables = async (stage: string, kind: 'pairs' | 'ridge', fits: Fits): Promise<void> => {
    const asked = Object.entries(fits).flatMap(([name, fit]) => (fit ? { name, fit } : []));
    const tableOf = async ({ name, fit }: (typeof asked)[number]): Promise<WeightedTable> => {
      const kept = earlier?.tables.names.includes(name) ? refresh : undefined;
      if (kept?.keepsRidges && kind === 'ridge') return kept.table(name);
      const counted = packTable(await fit(kept?.movies), counts.length);
      return kept && kind === 'pairs' ? kept.table(name, counted) : counted;
    };
    if (asked.length === 0) return;
    const found = await progress.stage(stage, () => Promise.all(asked.map(tableOf)));
    asked.forEach(({ name }, at) => tables.set(name, found[at]));
  };

  const [hasSteps, hasRidge] = [hasOrder && uses('transitions'), hasOrder && uses('ridge')];
  await fitTables('pairs of movies', 'pairs', {
    neighbours: uses('neighbours') && ((some) => neighbours(events, sizes.pairs, hasOrder, some)),
    after: hasSteps && ((some) => transitions(events, sizes.pairs, 'after', some)),
    before: hasSteps && ((some) => transitions(events, sizes.pairs, 'before', some)),
    close: hasSteps && ((some) => closeInTime(events, sizes.pairs, some)),
  });
  await fitTables('EASE', 'ridge', {
    ease:
      sizes.hasEase &&
      uses('ridge') &&
      (() => ease(events, easePenalty(size), threads, sizes.ridge)),
  });
  await fitTables('ridge', 'ridge', {
    'short ridge': hasRidge && (() => ridge(events, DECAY_RATES[2], 300, threads, sizes.ridge)),
    'long ridge': hasRidge && (() => ridge(events, DECAY_RATES[1], 800, threads, sizes.ridge)),
  });
  for (const [name, table] of contentTables) tables.set(name, table);
  const lowRank = uses('low-rank')
    ? await progress.stage('implicit ALS', async (advance) =>
        lowRankOf(await events.factorise(factorisation, advance), factorisation),
      )
    : null;
  return {
    decayRates: hasOrder ? DECAY_RATES : null,
    channels: (hasOrder ? ORDERED : UNORDERED)
      .filter(
        ({ table, hopFrom }) =>
          tables.has(table) && (!hopFrom || tables.has(hopFrom.split(' ')[0])),
      )
      .map((one) => ({
        ...one,
        depth: Math.min(one.depth, one.hopFrom ? sizes.hop : sizes.depth),
      })),
    tables: { names: [...tables.keys()], ...joinTables([...tables.values()], counts.length) },
    lowRank,
    isDescribed: space !== undefined,
    factorRidge:
      space && lowRank
        ? await progress.stage('factors from content', () =>
            predictUnseen(space, vectors, lowRank, counts, threads),
          )
        : null,
    content:
      vectors && histories
        ? await progress.stage('content', async () => ({
            ...vectors,
            ...(await contentRidge(vectors, histories, counts, threads)),
          }))
        : ((vectors && earlier?.content) ?? null),
    usesTrend: uses('trend'),
    counts,
    ...(refresh && { countedAt: refresh.countedAt }),
  };
}

/** Fits the ridge from content to factors, and gives those to the movies that have no events. */
async function predictUnseen(
  space: ContentSpace,
  content: ContentVectors | undefined,
  lowRank: NonNullable<Sources['lowRank']>,
  counts: Float64Array,
  threads: number,
): Promise<FactorRidge> {
  const { vectors = new Float32Array(), stride = 0 } = content ?? {};
  const contentOf = (movie: number): Float32Array => denseRow(vectors, stride, movie);
  const fitted = await fitFactorRidge(space, contentOf, lowRank, counts, threads);
  counts.forEach((count, movie) => {
    if (count === 0)
      lowRank.vectors.set(
        predictFactors(fitted, space, movie, contentOf(movie)),
        movie * lowRank.stride,
      );
  });
  return fitted;
}

/** The transform is the fold-in of a short history, whose own movies add little to the Gram matrix. */
async function lowRankOf(
  vectors: Float32Array,
  { rank, objective, threads }: Factorisation,
): Promise<Sources['lowRank']> {
  const stride = strideFor(rank);
  const sums = await gram(vectors, stride, threads);
  const penalised = Matrix.from1DArray(stride, stride, sums).add(
    Matrix.eye(stride).mul(objective.penalty),
  );
  const transform = Float32Array.from(
    inverse(penalised)
      .mul(1 + objective.alpha)
      .to1DArray(),
  );
  return { stride, vectors, transform, gram: sums, objective };
}
