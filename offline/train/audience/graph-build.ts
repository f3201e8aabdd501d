import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { HierarchicalNSW } from 'hnswlib-node';
import { readGraph } from '../../../models/audience/neighbour-index.js';
import { packagePath } from '../../../common/package-path.js';
import type { GraphOrder } from './graph-worker.js';

/** An HNSW graph that is being built while training goes on. */
export class GraphBuild {
  private readonly worker: Worker;
  private readonly ended: Promise<unknown>;
  private readonly pointCount: number;

  constructor(private readonly order: GraphOrder) {
    this.pointCount = order.points.length / order.dimensions;
    this.worker = new Worker(packagePath('dist/offline/train/audience/graph-worker.js'), {
      workerData: order,
      transferList: [order.points.buffer as ArrayBuffer],
      execArgv: [],
    });
    this.ended = once(this.worker, 'exit');
    // `finished` reports a failure; until it is called, the rejection must not count as unhandled.
    this.ended.catch(() => undefined);
  }

  /** Reads the graph back from its file, since hnswlib-node does not report a failed write. */
  async finished(advance: (share: number) => void): Promise<HierarchicalNSW> {
    const { file, dimensions } = this.order;
    this.worker.on('message', advance);
    await this.ended;
    const graph = await readGraph(file, dimensions).catch(() => undefined);
    if (graph?.getCurrentCount() !== this.pointCount) {
      throw new Error(`${file} was not written whole. Is the disk full?`);
    }
    return graph;
  }

  async cancel(): Promise<void> {
    await this.worker.terminate();
  }
}
