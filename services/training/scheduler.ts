import type { Logger } from 'pino';
import { usableCores } from '../../common/cores.js';
import { HeldBackError } from '../../common/held-back-error.js';
import type { Model } from '../../models/model.js';
import { type CheckHeld, isStoreOutage } from '../../models/store/blob-store.js';
import { removeErasedVersions } from '../../models/store/erased-versions.js';
import type { ModelStore } from '../../models/store/model-store.js';
import type { Extent, TrainingRecord } from '../../models/store/training-records.js';
import type { LiveRatings } from '../ratings/live-ratings.js';
import { pause } from '../runtime/pause.js';
import { servedExtent, trainedExtent } from './extent.js';
import { hashOfInputs } from './inputs.js';
import { trainInProcess } from './trainer-process.js';
import type { TrainingMetrics } from './training-metrics.js';
import type { TrainingPlan } from './training-plan.js';
import { type Situation, Triggers } from './triggers.js';

const POLL_MS = { folder: 500, remote: 2000 };
const CHECK_LOCK_MS = 2000;
/** For the drafts of other machines, which count as abandoned only after a while. */
const TIDY_EVERY_MS = 600_000;

export interface SchedulerParts {
  readonly store: ModelStore;
  readonly live: LiveRatings;
  readonly source: { readonly model: Model | undefined };
  /** The paths of the store and the log, which are no part of the data. */
  readonly ownPaths: readonly string[];
  readonly metrics: TrainingMetrics;
  readonly logger: Logger;
}

/** Trains when it is due. Every worker of every replica has one, and they take turns by a lock in the store. */
export class Scheduler {
  private readonly triggers: Triggers;
  private isCreated = false;
  private tidied: { readonly version: string; readonly until: number } | undefined;
  private lastCause: string | undefined;

  constructor(
    private readonly plan: TrainingPlan,
    private readonly parts: SchedulerParts,
    private readonly stopped: AbortSignal,
  ) {
    this.triggers = new Triggers(plan.everyMs);
  }

  /** Trains unless the store has a model. Throws what that training throws. */
  async trainFirst(): Promise<void> {
    const { store } = this.parts;
    await this.create();
    if (await store.hasModel()) return;
    const failure = await this.takeTurn(({ storeHasModel }) =>
      storeHasModel ? undefined : 'start',
    );
    if (failure) throw failure;
  }

  /** Gives the id of the training that will take in all that the log holds now. */
  async request(guard?: boolean): Promise<number> {
    await this.create();
    return this.parts.store.trainings.request(guard);
  }

  async run(): Promise<void> {
    const { store, metrics } = this.parts;
    let working: Promise<unknown> | undefined;
    const note = (error: unknown): void => this.note(error as Error);
    do {
      const situation = await this.look().catch(note);
      if (!situation) continue;
      metrics.show(situation);
      // A training that seems to run may have lost its service, which only the lock can tell.
      const isDue =
        this.triggers.reasonIn(situation) ??
        situation.records.some(({ state }) => state === 'running');
      working ??= (isDue ? this.takeTurn((now) => this.triggers.reasonIn(now)) : this.tidy())
        .catch(note)
        .finally(() => (working = undefined));
    } while (await pause(store.isRemote ? POLL_MS.remote : POLL_MS.folder, this.stopped));
    await working;
  }

  private async create(): Promise<void> {
    if (!this.isCreated) await this.parts.store.create();
    this.isCreated = true;
  }

  private async look(): Promise<Situation> {
    const { store, live, source, ownPaths } = this.parts;
    const { model } = source;
    return {
      records: await store.trainings.list(),
      storeHasModel: model !== undefined || (await store.hasModel()),
      inputs: await hashOfInputs({ ...model?.manifest.flags, ...this.plan.flags }, ownPaths),
      served: model && {
        trainedAt: Date.parse(model.manifest.trainedAt),
        trained: trainedExtent(model.manifest),
        extent: servedExtent(model, live),
      },
      now: Date.now(),
    };
  }

  /** Decides again once it has the lock, since another may have trained meanwhile. Gives the error of a training that failed. */
  private async takeTurn(
    decide: (situation: Situation) => TrainingRecord['reason'] | undefined,
  ): Promise<Error | undefined> {
    const { store, logger } = this.parts;
    const { trainings } = store;
    await this.create();
    return trainings.withTurn(async (checkHeld) => {
      for (const record of (await trainings.list()).filter(({ state }) => state === 'running'))
        await trainings.end({ ...record, state: 'failed', error: 'Its service ended.' });
      const situation = await this.look();
      const reason = decide(situation);
      if (!reason || this.stopped.aborted) return undefined;
      const started = await trainings.start(reason, situation.inputs);
      const { failure, ...outcome } = await this.train(
        started,
        situation.served?.extent,
        checkHeld,
      );
      const { id, state, version, error } = await trainings.end({ ...started, ...outcome });
      logger[failure ? 'error' : 'info'](
        { id, reason: started.reason, version, error },
        `training ${state}`,
      );
      this.lastCause = undefined;
      return failure;
    }, this.stopped);
  }

  private async train(
    { id, guard }: TrainingRecord,
    extent: Extent | undefined,
    checkHeld: CheckHeld,
  ): Promise<Partial<TrainingRecord> & { failure?: Error }> {
    const ending = new AbortController();
    const stop = (): void => ending.abort(new Error('Its service was stopped.'));
    this.stopped.addEventListener('abort', stop);
    if (this.stopped.aborted) stop();
    // A replica that was frozen may find that another has taken over.
    const watch = setInterval(() => {
      checkHeld().catch((error: unknown) => isStoreOutage(error) || ending.abort(error));
    }, CHECK_LOCK_MS);
    try {
      // A low priority alone does not keep answers quick, so a service that has a model keeps a core.
      const threads = Math.max(usableCores() - Number(extent !== undefined), 1);
      const options = { threads, ...this.plan.options, ...(guard !== undefined && { guard }) };
      const manifest = await trainInProcess(
        options,
        this.parts.logger.child({ id }),
        ending.signal,
      );
      return { state: 'published', version: manifest.version, extent: trainedExtent(manifest) };
    } catch (error) {
      const failure = error as Error;
      const isHeld = failure instanceof HeldBackError;
      return {
        state: isHeld ? 'held' : 'failed',
        error: failure.message,
        failure,
        ...(isHeld && { extent }),
      };
    } finally {
      clearInterval(watch);
      this.stopped.removeEventListener('abort', stop);
    }
  }

  private async tidy(): Promise<void> {
    const version = this.parts.source.model?.manifest.version;
    if (!version || (this.tidied?.version === version && Date.now() < this.tidied.until)) return;
    const next = await removeErasedVersions(this.parts.store, this.plan.eraseWithinMs);
    this.tidied = { version, until: Math.min(next, Date.now() + TIDY_EVERY_MS) };
  }

  private note({ message: cause }: Error): void {
    if (cause !== this.lastCause && !this.stopped.aborted)
      this.parts.logger.error({ cause }, 'cannot schedule trainings');
    this.lastCause = cause;
  }
}
