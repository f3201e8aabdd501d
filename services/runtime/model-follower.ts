import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { collectGarbage } from '../../models/collect-garbage.js';
import type { Model } from '../../models/model.js';
import { loadModel } from '../../models/store/load-model.js';
import type { ModelStore } from '../../models/store/model-store.js';
import type { Metrics } from '../api/metrics.js';

const POLL_MS = 500;
/** A refused version may only have been slow to reach this machine. */
const RETRY_REFUSED_MS = 60_000;
/** Most requests on the old model have ended by the first of these, and the slowest by the last. */
const COLLECT_AFTER_MS = [500, 5000, 60_000];

/** Holds the store's current model. A new version is loaded beside the old one, and then swapped in. */
export class ModelFollower {
  model: Model | undefined;
  private refused: { readonly cause: string; readonly at: number } | undefined;

  constructor(
    private readonly store: ModelStore,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
  ) {}

  /** Loads the current version. Throws if it cannot. */
  async load(): Promise<void> {
    await this.swapIn(await this.store.currentVersion());
  }

  async follow(stopped: AbortSignal): Promise<void> {
    while (await setTimeout(POLL_MS, true, { signal: stopped }).catch(() => false))
      await this.check();
    this.model?.close();
  }

  private async check(): Promise<void> {
    let cause = 'pointer';
    try {
      const version = (cause = await this.store.currentVersion());
      if (version !== this.model?.manifest.version && !this.wasRefused(cause))
        await this.swapIn(version);
    } catch (error) {
      if (this.wasRefused(cause)) return;
      this.refused = { cause, at: Date.now() };
      this.metrics.modelLoads.inc({ result: 'failure' });
      this.logger.error({ err: error }, 'model refused; the one before goes on serving');
      this.collectSoon();
    }
  }

  private wasRefused(cause: string): boolean {
    return this.refused?.cause === cause && Date.now() - this.refused.at < RETRY_REFUSED_MS;
  }

  private async swapIn(version: string): Promise<void> {
    const model = await loadModel(this.store, { version });
    if (this.model) {
      this.model.close();
      this.collectSoon();
    }
    this.model = model;
    this.metrics.modelLoaded(model.manifest);
    this.logger.info({ version }, 'model loaded');
  }

  private collectSoon(): void {
    for (const delay of COLLECT_AFTER_MS)
      void setTimeout(delay, null, { ref: false }).then(collectGarbage);
  }
}
