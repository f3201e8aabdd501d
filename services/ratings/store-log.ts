import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { InputError } from '../../common/input-error.js';
import { type Erasure, erasuresBeyond } from '../../models/events/erasure.js';
import type { Model } from '../../models/model.js';
import {
  type Fingerprint,
  fingerprintOfModel,
  isSameDataSet,
  otherDataError,
} from '../../models/ratings/fingerprint.js';
import type { LogTie } from '../../models/store/log-records.js';
import type { ModelStore } from '../../models/store/model-store.js';
import { LogUnavailableError } from './log-errors.js';
import { isPostgresUrl, openLog, publicLocation } from './open-log.js';
import type { RatingsLog } from './ratings-log.js';

/** A SQLite file or a `postgres://` URL; false for none, on purpose; or undefined for the store's own. */
export type LogChoice = string | false | undefined;

/** For what a read-only store or log refuses, and the next training does in its place. */
const ifAllowed = (write: Promise<unknown>): Promise<boolean> =>
  write.then(
    () => true,
    () => false,
  );

/**
 * Keeps a store and its log together. Whatever answers from a store, or publishes to it, gets its log here.
 * Each of the two holds every erasure that the other has seen.
 */
export class StoreLog {
  /** Set by `connect`, unless there is no log. */
  log: RatingsLog | undefined;
  private tie: LogTie | undefined;
  private own: LogTie | undefined;
  /** The erasures that this process has met, in case that it can write to neither. */
  private seen: Erasure[] = [];

  /** With `create`, a log that is named is made if the store has none yet. */
  constructor(
    private readonly store: ModelStore,
    private readonly choice: LogChoice,
    private readonly opening: { readonly create: boolean; readonly isFollowed: boolean },
  ) {}

  get erasureCount(): number {
    return this.seen.length;
  }

  /** Throws unless the store's log, if it has one, can be read. */
  async connect(): Promise<void> {
    if (this.choice === false) return;
    const tie = (this.tie = await this.store.tiedLog());
    const location = this.choice ?? (tie && this.locationOf(tie));
    if (location === undefined) {
      if (tie) throw this.refusal('It does not say where that is.');
      return;
    }
    const { create, isFollowed } = this.opening;
    const log = (this.log ??= await openLog(location, { create: create && !tie, isFollowed }));
    const { id } = await log.check().catch((error: Error) => {
      const needsPassword = this.choice === undefined && /password/i.test(error.message);
      throw tie && (error instanceof InputError || needsPassword)
        ? this.refusal(error.message)
        : error;
    });
    const place = publicLocation(location);
    if (tie && id !== tie.id) throw this.refusal(`The one at ${place} is another.`);
    const isLocal = !isPostgresUrl(place) && !this.store.isRemote;
    this.own = {
      id,
      location: place,
      ...(isLocal && { relative: relative(this.store.root, place) }),
    };
  }

  /** As `connect`, for a command that will not wait for the log. */
  async connectNow(): Promise<void> {
    await this.connect().catch((error: Error) => {
      throw this.tie && error instanceof LogUnavailableError ? this.refusal(error.message) : error;
    });
  }

  /** Whether the store has been given a log since `connect` found none. */
  async hasGainedLog(): Promise<boolean> {
    return this.choice === undefined && !this.log && Boolean(await this.store.logRecords.tie());
  }

  /** Ties a model's store to the log, unless the log is another data set's. */
  async admit({ manifest, ratings }: Model): Promise<void> {
    const { log, own } = this;
    if (!log || !own) return;
    const known = await log.fingerprint();
    if (!known || manifest.ratingsLog?.id !== own.id) {
      const fingerprint = fingerprintOfModel(ratings.trained, own.id);
      if (!known) await ifAllowed(log.setFingerprint(fingerprint));
      else if (!isSameDataSet(known, fingerprint))
        throw otherDataError(`${manifest.data}, which ${this.store.root} was trained on`);
    }
    if (this.tie?.location !== own.location) await ifAllowed(this.store.logRecords.setTie(own));
  }

  /** Gives the store and the log each other's erasures. Returns those that the log still lacks. */
  async exchangeErasures(): Promise<Erasure[]> {
    // The store first: an erasure gets there only after it is in the log.
    const inStore = await this.store.logRecords.erasures();
    const known = [...inStore, ...this.seen];
    const inLog = (await this.log?.erasures()) ?? [];
    const lost = erasuresBeyond(known, inLog);
    this.seen = erasuresBeyond([...this.seen, ...inLog, ...lost], []);
    const fresh = erasuresBeyond(this.seen, inStore);
    if (fresh.length > 0) await ifAllowed(this.store.logRecords.addErasures(fresh));
    if (!this.log || lost.length === 0) return lost;
    // With a key, replicas that all find the same loss make it good once.
    const key = `erasures-${hash('sha256', JSON.stringify(lost))}`;
    return (await ifAllowed(this.log.append(lost, key))) ? [] : lost;
  }

  /** For erasures that have just been read from the log. */
  async keep(erasures: readonly Erasure[]): Promise<void> {
    const fresh = erasuresBeyond(erasures, this.seen);
    this.seen.push(...fresh);
    if (fresh.length > 0) await ifAllowed(this.store.logRecords.addErasures(fresh));
  }

  /** Records, before a new model is published, which log and which erasures it was trained with. */
  async tieToTraining(erasures: readonly Erasure[], fingerprint?: Fingerprint): Promise<void> {
    const { logRecords } = this.store;
    const fresh = erasuresBeyond(erasures, await logRecords.erasures());
    if (fresh.length > 0) await logRecords.addErasures(fresh);
    if (this.own) await logRecords.setTie(this.own);
    else if (this.choice === false) await logRecords.setTie(null);
    if (this.log && fingerprint) await ifAllowed(this.log.setFingerprint(fingerprint));
  }

  async close(): Promise<void> {
    await this.log?.close();
  }

  private locationOf({ location, relative: path }: LogTie): string | undefined {
    const beside = path && !this.store.isRemote ? resolve(this.store.root, path) : undefined;
    return beside && existsSync(beside) ? beside : location;
  }

  private refusal(cause: string): InputError {
    const name = this.tie?.location ?? `whose id is ${this.tie?.id}`;
    return new InputError(
      `${this.store.root} belongs with the ratings log ${name}. ${cause.replace(/\.?$/, '.')} ` +
        'Name that log with --ratings-log. If it is gone for good, say --no-ratings-log.',
    );
  }
}
