import { AggregatorRegistry } from 'prom-client';
import type { MetricsSnapshot } from '../api/metrics.js';
import type { WorkerProcess } from './worker-process.js';

/** The metrics of all workers. What a dead one last reported stays in, so that no sum ever falls. */
export class PoolMetrics {
  private readonly latest = new Map<WorkerProcess, MetricsSnapshot>();
  private ofTheDead: MetricsSnapshot = [];
  private turn: Promise<unknown> = Promise.resolve();

  /** One at a time, so that an older answer never follows a newer. */
  collect(workers: Iterable<WorkerProcess>): Promise<MetricsSnapshot[]> {
    const collecting = this.turn.then(() => this.askAll([...workers]));
    this.turn = collecting.catch(() => undefined);
    return collecting;
  }

  private async askAll(workers: readonly WorkerProcess[]): Promise<MetricsSnapshot[]> {
    const answers = (await Promise.all(
      workers.map((worker) => worker.call('metrics')),
    )) as MetricsSnapshot[][];
    for (const [worker, last] of this.latest) {
      if (answers[workers.indexOf(worker)]?.length) continue;
      const counters = last.filter(({ type }) => ['counter', 'histogram'].includes(String(type)));
      this.ofTheDead = await AggregatorRegistry.aggregate([
        this.ofTheDead,
        counters,
      ]).getMetricsAsJSON();
      this.latest.delete(worker);
    }
    answers.forEach(([snapshot], at) => snapshot && this.latest.set(workers[at], snapshot));
    return [...answers.flat(), this.ofTheDead];
  }
}
