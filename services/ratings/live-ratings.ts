import { setTimeout } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import type { Pause } from '../../common/map-in-turns.js';
import type { LogEntry } from '../../models/events/entry.js';
import { erasuresBeyond } from '../../models/events/erasure.js';
import type { Id } from '../../models/ids.js';
import type { Experiments } from '../../models/insights/experiments.js';
import type { Model } from '../../models/model.js';
import type { NewEntry } from './batch-text.js';
import { LogUnavailableError } from './log-errors.js';
import { LogReplay } from './log-replay.js';
import type { StoreLog } from './store-log.js';
import { entriesOfUser } from './user-entries.js';

/** Commits take turns anyway; a second write only gets ready meanwhile. */
const CONCURRENT_APPENDS = 2;
/** An erasure is answered once the store has it too, unless the store is this slow. */
const STORE_PATIENCE_MS = 1000;

/** Keeps the model being served level with its store's log. Even our own writes reach it by that way. */
export class LiveRatings {
  /** Each model gets it, as what to do with the note that a user has entered an experiment. */
  onEntered: Experiments['onEntered'];
  private replay: LogReplay | undefined;
  /** Reads and swaps take turns, so that no acknowledged write falls between two models. */
  private readonly inTurn = pLimit(1);
  private readonly appending = pLimit(CONCURRENT_APPENDS);
  private nextRead: Promise<void> | undefined;
  private levelAt = performance.now();
  /** Why the last read failed, if it did. */
  private outage: string | undefined;

  constructor(
    readonly storeLog: StoreLog,
    private readonly logger: Logger,
  ) {}

  /** Every rating that was accepted longer ago than this shows in the model. */
  get lagSeconds(): number {
    return this.replay || !this.isReadable ? (performance.now() - this.levelAt) / 1000 : 0;
  }

  get isReadable(): boolean {
    return this.outage === undefined;
  }

  /** How many entries of the log the model shows. */
  get position(): number {
    return this.replay?.position?.position ?? 0;
  }

  /** Whether any event that the model was given since its training has named a list. */
  get namesLists(): boolean {
    return this.replay?.namesLists ?? false;
  }

  get needsReload(): boolean {
    return this.replay?.holdsLostEntries ?? false;
  }

  /** Resolves once the entries are durable: to false if they were stored before. */
  append(entries: readonly NewEntry[], key?: string): Promise<boolean> {
    return this.appending(() => {
      const { log } = this.storeLog;
      // Rather than have each waiting write sit out a timeout of its own.
      if (!log || this.outage !== undefined) throw new LogUnavailableError(this.outage);
      return log.append(entries, key);
    });
  }

  async entriesOf(userId: Id, pause?: Pause): Promise<LogEntry[]> {
    const { log } = this.storeLog;
    return log ? (await entriesOfUser(log, userId, pause)).map(({ entry }) => entry) : [];
  }

  /** Resolves once the model shows all that the log holds now. Callers share a read. */
  catchUp(): Promise<void> {
    return (this.nextRead ??= this.inTurn(() => {
      this.nextRead = undefined;
      return this.advance(this.replay);
    }));
  }

  /** Finds the log, and throws unless it is the right one and can be read. */
  async connect(): Promise<void> {
    await this.storeLog.connect().catch((error: unknown) => {
      if (error instanceof LogUnavailableError) this.noteOutage(error.message);
      throw error;
    });
    if (!this.replay) this.noteOutage(undefined);
  }

  /** Replays the log over a new model, and calls `serve` at a moment when it lacks nothing. It must follow `connect`. */
  async adopt(model: Model, serve: () => void = () => undefined): Promise<void> {
    const { storeLog } = this;
    await storeLog.admit(model);
    model.experiments.onEntered = (note) => this.onEntered?.(note);
    const notInLog = await storeLog.exchangeErasures();
    const replay = storeLog.log && new LogReplay(model, storeLog.log, this.logger);
    // With no model to serve meanwhile, it is better to be ready soon than to be ready for all.
    await replay?.advanceUnserved(this.replay !== undefined);
    model.apply(erasuresBeyond(notInLog, model.cutoffs.trainedErasures));
    await this.inTurn(async () => {
      await this.advance(replay);
      this.replay = replay;
      serve();
    });
  }

  private async advance(replay: LogReplay | undefined): Promise<void> {
    if (!replay) return;
    const started = performance.now();
    const erasures = await replay.advance().catch(({ message }: Error) => {
      this.noteOutage(message);
      throw new LogUnavailableError(message);
    });
    this.levelAt = started;
    this.noteOutage(undefined);
    if (erasures.length === 0) return;
    await Promise.race([
      this.storeLog.keep(erasures),
      setTimeout(STORE_PATIENCE_MS, null, { ref: false }),
    ]);
  }

  private noteOutage(cause: string | undefined): void {
    if (cause === this.outage) return;
    if (cause === undefined) this.logger.warn('the ratings log is back');
    else this.logger.error({ cause }, 'cannot read the ratings log; writes are refused');
    this.outage = cause;
  }
}
