import {
  describeCandidates,
  FACTS,
  LANES,
  strideFor,
  type Workspace,
} from '../../../kernels/index.js';
import type { EmbeddingQuery } from './embedding-query.js';
import type { Sources } from './part.js';

/** Scores are multiplied by this before their logarithm is taken. */
const SCALE = 50;

/** Two for each lane of each channel and embedding, in whole blocks, and then the facts. */
export function inputWidth({ channels, lowRank, content }: Sources): number {
  const scores = (channels.length + Number(Boolean(lowRank)) + Number(Boolean(content))) * LANES;
  return 2 * strideFor(Math.max(scores, 1)) + FACTS.length;
}

/** Turns the sources' scores into the blend's inputs: each as a share of the best, and as a logarithm. */
export class BlendInputs {
  /** The inputs for one candidate, and where its facts start among them. */
  readonly width: number;
  readonly factsAt: number;
  private readonly shares: Float32Array;
  private readonly scales: Float32Array;
  private readonly products: Float32Array;
  private readonly rows: Float32Array;

  constructor(
    sources: Sources,
    private readonly workspace: Workspace,
    private readonly queries: readonly EmbeddingQuery[],
    mostCandidates: number,
  ) {
    this.width = inputWidth(sources);
    this.factsAt = this.width - FACTS.length;
    this.shares = new Float32Array(this.factsAt / 2);
    this.scales = this.shares.map(() => SCALE);
    if (sources.content)
      this.scales.fill(1, (sources.channels.length + queries.length - 1) * LANES);
    this.products = new Float32Array(queries.length * mostCandidates * LANES);
    this.rows = new Float32Array(mostCandidates * this.width);
  }

  /** What turns a score of the query in this place into a share of the best candidate's. */
  shareOf(query: number): number {
    return this.shares[this.workspace.maxima.length + query * LANES];
  }

  /** A row for each candidate, which the next call overwrites. Its facts are left to the caller. */
  write(candidates: Uint32Array, setsScale: boolean): Float32Array {
    const { workspace, queries, shares, scales, width } = this;
    const size = candidates.length * LANES;
    const dense = this.products.subarray(0, queries.length * size);
    queries.forEach((query, at) =>
      query.writeProducts(candidates, dense.subarray(at * size, (at + 1) * size)),
    );
    if (setsScale) this.setShares(dense, size);
    const features = this.rows.subarray(0, candidates.length * width);
    describeCandidates({ workspace, candidates, dense, shares, scales, width, features });
    return features;
  }

  private setShares(dense: Float32Array, size: number): void {
    const { shares } = this;
    const { maxima } = this.workspace;
    shares.fill(0).set(maxima);
    for (let column = 0; column < this.queries.length * LANES; column++) {
      const start = Math.floor(column / LANES) * size;
      let most = 0;
      for (let at = start + (column % LANES); at < start + size; at += LANES)
        most = Math.max(most, Math.abs(dense[at]));
      shares[maxima.length + column] = most;
    }
    for (let column = 0; column < shares.length; column++)
      shares[column] = 1 / (shares[column] + 1e-6);
  }
}
