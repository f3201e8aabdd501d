import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { collectGarbage } from '../../common/collect-garbage.js';
import type { Model } from '../../models/model.js';
import { isStoreOutage } from '../../models/store/blob-store.js';
import { checkInBackground } from '../../models/store/checked-files.js';
import { loadModel } from '../../models/store/load-model.js';
import type { ModelStore } from '../../models/store/model-store.js';
import type { Metrics } from '../api/metrics.js';
import type { LiveRatings } from '../ratings/live-ratings.js';
import { LogUnavailableError } from '../ratings/log-errors.js';
import { pause } from './pause.js';
import { sweepStaleUsers } from './upkeep.js';

/** Each look at a store on S3 is a request that is paid for. */
const POLL_MS = { folder: 500, remote: 2000 };
/** A refused version may only have been slow to reach this machine. */
const RETRY_REFUSED_MS = 60_000;
/** Most requests on the old model have ended by the first of these, and the slowest by the last. */
const COLLECT_AFTER_MS = [500, 5000, 60_000];
/** A model of fewer bytes is left to V8's own collections, which spares three full ones. */
const WORTH_COLLECTING = 4e6;

/** Holds the store's current model. A new version is loaded beside the old one, and then swapped in. */
export class ModelFollower {
  model: Model | undefined;
  /** Resolves once there is a model. */
  readonly loaded: Promise<void>;
  private announceLoaded = (): void => undefined;
  private version: string | undefined;
  private wasServedWithoutLog = false;
  private outage: string | undefined;
  private retiring = new AbortController();
  private refused: { readonly cause: string; readonly at: number } | undefined;

  constructor(
    private readonly store: ModelStore,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
    private readonly live: LiveRatings,
  ) {
    this.loaded = new Promise((resolve) => (this.announceLoaded = resolve));
  }

  /** Whether it is the log that keeps it from having a model. */
  get lacksLog(): boolean {
    return !this.model && (this.wasServedWithoutLog || !this.live.isReadable);
  }

  /** Loads the current version. Throws if it cannot. */
  async load(): Promise<void> {
    await this.swapIn(await this.store.currentVersion());
  }

  async follow(stopped: AbortSignal): Promise<void> {
    do await this.check(stopped);
    while (await pause(this.store.isRemote ? POLL_MS.remote : POLL_MS.folder, stopped));
  }

  /** Stops the model's background work. */
  retire(): void {
    this.retiring.abort();
    this.model?.close();
  }

  private async check(stopped: AbortSignal): Promise<void> {
    let cause = 'pointer';
    try {
      this.metrics.heldBack.set(Number(Boolean(await this.store.whyHeldBack())));
      if (this.model && (await this.live.storeLog.hasGainedLog())) {
        // That log may have erased someone, so nothing is answered until it has been read.
        this.retire();
        [this.model, this.version, this.wasServedWithoutLog] = [undefined, undefined, true];
      }
      if (!this.model && !(await this.store.hasModel())) {
        await this.live.connect();
        return this.noteOutage(undefined);
      }
      const version = (cause = await this.store.currentVersion());
      const isDue = version !== this.version || this.live.needsReload;
      // A model cannot be brought level with a log that is away, so the swap waits for the log.
      const canReplay = !this.model || this.live.isReadable;
      if (isDue && canReplay && !this.wasRefused(cause)) await this.swapIn(version, stopped);
      this.noteOutage(undefined);
    } catch (error) {
      if (stopped.aborted) return;
      if (isStoreOutage(error)) return this.noteOutage((error as Error).message);
      if (this.wasRefused(cause) || error instanceof LogUnavailableError) return;
      this.collectSoon();
      this.refused = { cause, at: Date.now() };
      this.metrics.modelLoads.inc({ result: 'failure' });
      this.logger.error({ err: error, serving: this.version }, 'model refused');
    }
  }

  private noteOutage(cause: string | undefined): void {
    if (cause && !this.outage)
      this.logger.error({ cause, serving: this.version }, 'cannot reach the model store');
    if (!cause && this.outage) this.logger.warn('the model store is back');
    this.outage = cause;
    this.metrics.storeUnreachable.set(Number(cause !== undefined));
  }

  private wasRefused(cause: string): boolean {
    return this.refused?.cause === cause && Date.now() - this.refused.at < RETRY_REFUSED_MS;
  }

  private async swapIn(version: string, signal?: AbortSignal): Promise<void> {
    const warn = (message: string): void => this.logger.warn(message);
    await this.live.connect();
    const model = await loadModel(this.store, { version, warn, signal });
    if (this.model) await model.warmLike(this.model);
    await this.live
      .adopt(model, () => this.serve(model))
      .catch((error: unknown) => {
        model.close();
        throw error;
      });
    this.version = version;
    await this.store.dropCopiesBefore(model.manifest).catch(({ message }: Error) => warn(message));
  }

  private serve(model: Model): void {
    const oldFiles = Object.values(this.model?.manifest.files ?? {});
    if (oldFiles.reduce((sum, { bytes }) => sum + bytes, 0) > WORTH_COLLECTING) this.collectSoon();
    this.retire();
    this.model = model;
    checkInBackground();
    this.retiring = new AbortController();
    if (this.live.storeLog.log) void sweepStaleUsers(model, this.logger, this.retiring.signal);
    this.metrics.modelLoaded(model.manifest);
    this.logger.info({ version: model.manifest.version }, 'model loaded');
    this.announceLoaded();
  }

  private collectSoon(): void {
    for (const delay of COLLECT_AFTER_MS)
      void setTimeout(delay, null, { ref: false }).then(collectGarbage);
  }
}
