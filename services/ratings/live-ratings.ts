import pLimit from 'p-limit';
import type { Logger } from 'pino';
import type { Model } from '../../models/model.js';
import type { NewEntry } from './batch-text.js';
import { LogUnavailableError } from './log-errors.js';
import { LogReplay } from './log-replay.js';
import type { RatingsLog } from './ratings-log.js';

/** Commits take turns anyway; a second write only gets ready meanwhile. */
const CONCURRENT_APPENDS = 2;

/** Keeps the model being served level with the log. Even our own writes reach it by that way. */
export class LiveRatings {
  private replay: LogReplay | undefined;
  /** Reads and swaps take turns, so that no acknowledged write falls between two models. */
  private readonly inTurn = pLimit(1);
  private readonly appending = pLimit(CONCURRENT_APPENDS);
  private nextRead: Promise<void> | undefined;
  private levelAt = performance.now();
  /** Why the last read failed, if it did. */
  private outage: string | undefined;

  constructor(
    private readonly log: RatingsLog,
    private readonly logger: Logger,
    /** Not even the first model is served without the log. */
    private readonly isNeeded = false,
  ) {}

  /** Every rating that was accepted longer ago than this shows in the model. */
  get lagSeconds(): number {
    return this.replay ? (performance.now() - this.levelAt) / 1000 : 0;
  }

  get isReadable(): boolean {
    return this.outage === undefined;
  }

  get needsReload(): boolean {
    return this.replay?.holdsLostRatings ?? false;
  }

  /** Resolves once the entries are durable: to false if they were stored before. */
  append(entries: readonly NewEntry[], key?: string): Promise<boolean> {
    return this.appending(() => {
      // Rather than have each waiting write sit out a timeout of its own.
      if (this.outage !== undefined) throw new LogUnavailableError(this.outage);
      return this.log.append(entries, key);
    });
  }

  /** Resolves once the model shows all that the log holds now. Callers share a read. */
  catchUp(): Promise<void> {
    return (this.nextRead ??= this.inTurn(() => {
      this.nextRead = undefined;
      if (this.replay) return this.read(() => this.replay?.advance());
      return this.isNeeded ? this.read(() => this.log.check()) : undefined;
    }));
  }

  /**
   * Replays the log over a new model, and calls `serve` at a moment when it lacks nothing. Only the
   * first model is served without the log: a later one would make accepted ratings vanish.
   */
  async adopt(model: Model, serve: () => void): Promise<void> {
    const replay = new LogReplay(model, this.log, this.logger);
    const swap = (): void => {
      this.replay = replay;
      serve();
    };
    try {
      // With no model to serve meanwhile, it is better to be ready soon than to be ready for all.
      await replay.advanceUnserved(this.replay !== undefined);
      await this.inTurn(() => this.read(() => replay.advance()).then(swap));
    } catch (error) {
      if (this.replay || this.isNeeded || !(error instanceof LogUnavailableError)) throw error;
      this.noteOutage(error);
      swap();
    }
  }

  private async read(work: () => Promise<void> | undefined): Promise<void> {
    const started = performance.now();
    try {
      await work();
    } catch (error) {
      this.noteOutage(error as Error);
      throw new LogUnavailableError(this.outage);
    }
    this.levelAt = started;
    if (this.outage !== undefined) this.logger.warn('the ratings log is back');
    this.outage = undefined;
  }

  private noteOutage({ message }: Error): void {
    if (message !== this.outage) {
      this.logger.error({ cause: message }, 'cannot read the ratings log; writes are refused');
    }
    this.outage = message;
  }
}
