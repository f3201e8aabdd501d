import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import { Graph } from '../../../models/audience/graph.js';
import { packagePath } from '../../../common/package-path.js';
import { type GraphOrder, writeGraph } from './write-graph.js';

/** A smaller graph is built in less time than a thread takes to start. */
const LEAST_POINTS_FOR_THREAD = 1000;

/** An HNSW graph that is being built while training goes on. */
export class GraphBuild {
  private readonly worker?: Worker;
  private readonly ended: Promise<unknown> = Promise.resolve();
  private readonly pointCount: number;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));

  constructor(private readonly order: Omit<GraphOrder, 'cancelled'>) {
    this.pointCount = order.held + order.points.length / order.dimensions;
    const job: GraphOrder = { ...order, cancelled: this.cancelled };
    if (this.pointCount < LEAST_POINTS_FOR_THREAD) {
      writeGraph(job);
      return;
    }
    this.worker = new Worker(packagePath('dist/offline/train/audience/graph-worker.js'), {
      workerData: job,
      transferList: [order.points.buffer as ArrayBuffer],
      execArgv: [],
    });
    this.ended = once(this.worker, 'exit');
    // `finished` reports a failure; until it is called, the rejection must not count as unhandled.
    this.ended.catch(() => undefined);
  }

  /** Reads the graph back from its file, since hnswlib-node does not report a failed write. */
  async finished(advance: (share: number) => void): Promise<Graph> {
    const { file } = this.order;
    this.worker?.on('message', advance);
    await this.ended;
    const bytes = await readFile(file).catch(() => new Uint8Array());
    // A small file shares its buffer with others.
    const isOwn = bytes.byteLength === bytes.buffer.byteLength;
    const graph = new Graph(isOwn ? bytes.buffer : new Uint8Array(bytes).buffer);
    if (graph.size !== this.pointCount || !graph.isWhole) {
      throw new Error(`${file} was not written whole. Is the disk full?`);
    }
    return graph;
  }

  /** It asks the thread to stop: to terminate one inside hnswlib-node can abort the process. */
  async cancel(): Promise<void> {
    Atomics.store(this.cancelled, 0, 1);
    await this.ended.catch(() => undefined);
  }
}
