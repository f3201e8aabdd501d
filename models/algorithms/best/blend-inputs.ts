import {
  describeCandidates,
  WEIGHTINGS,
  strideFor,
  type Workspace,
} from '../../../kernels/index.js';
import { denseRow } from '../../arrays.js';
import { type EmbeddingQuery, embeddingsOf } from './embedding-query.js';
import type { ListContext, ModelContext, WriteFeature } from './feature.js';
import { FEATURES } from './features.js';
import type { Sources, StoredFeature } from './part.js';

/** Scores that are far below 1 are multiplied by this before their logarithm is taken. */
const SCALE = 50;

/** A row of inputs has each source score as a share of the best, each as a logarithm, and the learnt features. */
export interface InputLayout {
  /** The number of source scores, padded to whole blocks as the width is. */
  readonly scores: number;
  readonly width: number;
  readonly columnOf: (feature: string) => number;
}

export function inputLayout(sources: Sources, features: readonly StoredFeature[]): InputLayout {
  const count = (sources.channels.length + embeddingsOf(sources).length) * WEIGHTINGS;
  const scores = strideFor(Math.max(count, 1));
  const learnt = features.flatMap(({ name, weight }) => (weight === undefined ? name : []));
  return {
    scores,
    width: 2 * scores + strideFor(learnt.length),
    columnOf: (name) => 2 * scores + learnt.indexOf(name),
  };
}

/** Computes the blend's inputs: the sources' scores, and the features that a model names. */
export class BlendInputs {
  readonly layout: InputLayout;
  private readonly learnt: { write: WriteFeature; values: Float32Array }[];
  private readonly set: { write: WriteFeature; weight: number }[];
  /** The values of the learnt features, by feature and candidate. */
  private readonly features: Float32Array;
  private readonly setValues: Float32Array;
  private readonly shares: Float32Array;
  private readonly scales: Float32Array;
  private readonly products: Float32Array;
  private readonly rows: Float32Array;

  constructor(
    model: ModelContext,
    features: readonly StoredFeature[],
    private readonly workspace: Workspace,
    private readonly queries: readonly EmbeddingQuery[],
    private readonly mostCandidates: number,
  ) {
    const { scores, width } = (this.layout = inputLayout(model.sources, features));
    const learnt = features.filter(({ weight }) => weight === undefined);
    this.features = new Float32Array(learnt.length * mostCandidates);
    this.learnt = learnt.map(({ name }, at) => ({
      write: prepare(name, model),
      values: denseRow(this.features, mostCandidates, at),
    }));
    this.set = features.flatMap(({ name, weight }) =>
      weight ? { write: prepare(name, model), weight } : [],
    );
    this.setValues = new Float32Array(mostCandidates);
    this.shares = new Float32Array(scores);
    this.scales = new Float32Array(scores).fill(SCALE);
    queries.forEach(({ hasSmallScores }, at) => {
      const first = workspace.maxima.length + at * WEIGHTINGS;
      if (!hasSmallScores) this.scales.fill(1, first, first + WEIGHTINGS);
    });
    this.products = new Float32Array(queries.length * mostCandidates * WEIGHTINGS);
    this.rows = new Float32Array(mostCandidates * width);
  }

  /** The factor that turns a query's score into a share of the best candidate's. */
  shareOf(query: EmbeddingQuery): number {
    return this.shares[this.workspace.maxima.length + this.queries.indexOf(query) * WEIGHTINGS];
  }

  /** A row for each candidate, which the next call overwrites. A list's first call must set the scale. */
  write(list: ListContext, candidates: Uint32Array, setsScale: boolean): Float32Array {
    const { workspace, queries, shares, scales, features, mostCandidates: featureStride } = this;
    const { width } = this.layout;
    const size = candidates.length * WEIGHTINGS;
    const dense = this.products.subarray(0, queries.length * size);
    queries.forEach((query, at) =>
      query.writeProducts(candidates, dense.subarray(at * size, (at + 1) * size)),
    );
    if (setsScale) this.setShares(dense, size);
    features.fill(0);
    for (const { write, values } of this.learnt) write(values, list, candidates);
    const out = this.rows.subarray(0, candidates.length * width);
    describeCandidates({
      workspace,
      candidates,
      dense,
      shares,
      scales,
      features,
      featureStride,
      width,
      out,
    });
    return out;
  }

  /** Adds the features whose weights are set rather than learnt. */
  addSetWeights(list: ListContext, candidates: Uint32Array, logits: Float32Array): void {
    const values = this.setValues;
    for (const { write, weight } of this.set) {
      write(values.fill(0), list, candidates);
      for (let j = 0; j < logits.length; j++) logits[j] += weight * values[j] || 0;
    }
  }

  private setShares(dense: Float32Array, size: number): void {
    const { shares } = this;
    const { maxima } = this.workspace;
    shares.fill(0).set(maxima);
    for (let column = 0; column < this.queries.length * WEIGHTINGS; column++) {
      const start = Math.floor(column / WEIGHTINGS) * size;
      let most = 0;
      for (let at = start + (column % WEIGHTINGS); at < start + size; at += WEIGHTINGS) {
        const magnitude = Math.abs(dense[at]);
        if (magnitude > most) most = magnitude;
      }
      shares[maxima.length + column] = most;
    }
    for (let column = 0; column < shares.length; column++)
      shares[column] = 1 / (shares[column] + 1e-6);
  }
}

function prepare(name: string, model: ModelContext): WriteFeature {
  const feature = FEATURES.find((one) => one.name === name);
  if (!feature) throw new Error(`The ranker has no feature named ${name}.`);
  return feature.prepare(model);
}
