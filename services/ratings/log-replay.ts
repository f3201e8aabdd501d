import type { Logger } from 'pino';
import { isUserEvent, type LogEntry } from '../../models/events/entry.js';
import { type Erasure, erasureOf } from '../../models/events/erasure.js';
import { compareIds, type Id } from '../../models/ids.js';
import { mapInTurns } from '../../common/map-in-turns.js';
import type { Model } from '../../models/model.js';
import type { LogPage, LogPosition } from '../../models/ratings/log-position.js';
import type { RatingsLog } from './ratings-log.js';

/** Bounds the memory that grouping a backlog takes. */
const MOST_GROUPED = 2_000_000;
const USERS_PER_SNAPSHOT = 20_000;

/** Lays the log over one model, from where its training stopped reading. One call at a time. */
export class LogReplay {
  /** Set when the model holds entries of a log that has since been restored from a backup. */
  holdsLostEntries = false;
  position: LogPosition | undefined;
  namesLists = false;
  private hasRead = false;

  constructor(
    private readonly model: Model,
    private readonly log: RatingsLog,
    private readonly logger: Logger,
  ) {
    this.position = model.manifest.ratingsLog;
  }

  /** Records all that the log holds now, each batch in one go, so that no request sees half. Gives the erasures among it. */
  async advance(): Promise<Erasure[]> {
    const erasures: Erasure[] = [];
    for await (const { batches, end } of this.pages()) {
      await mapInTurns(batches, (batch) => this.model.apply(batch));
      for (const entry of batches.flat()) {
        const erasure = erasureOf(entry, end.id);
        if (erasure) erasures.push(erasure);
      }
      this.position = end;
    }
    return erasures;
  }

  /**
   * The same for a model that is not served yet: user by user, which spares most cache misses.
   * Without `withProfiles`, the first query that needs the changed profiles waits for them.
   */
  async advanceUnserved(withProfiles: boolean): Promise<void> {
    const byUser = new Map<Id, LogEntry[]>();
    const movies: LogEntry[] = [];
    let grouped = 0;
    let end = this.position;
    const flush = async (isLarge: boolean): Promise<void> => {
      this.model.apply(movies.splice(0));
      await this.recordByUser(byUser, withProfiles && isLarge);
      byUser.clear();
      grouped = 0;
    };
    for await (const page of this.pages()) {
      for (const entry of page.batches.flat()) {
        grouped++;
        if ('userId' in entry) {
          if (!byUser.get(entry.userId)?.push(entry)) byUser.set(entry.userId, [entry]);
        } else if (entry.type === 'putMovie' && !this.model.isDeleted(entry.movie.movieId))
          movies.push(entry);
        else {
          // It changes what the events around it mean, so it keeps its place among them.
          await flush(false);
          this.model.apply([entry]);
        }
      }
      end = page.end;
      if (grouped >= MOST_GROUPED) await flush(true);
    }
    await flush(true);
    this.position = end;
  }

  private async recordByUser(
    byUser: ReadonlyMap<Id, LogEntry[]>,
    withProfiles: boolean,
  ): Promise<void> {
    const users = [...byUser.keys()].sort(compareIds);
    const profiles = withProfiles ? this.model.audience?.profiles : undefined;
    for (let at = 0; at < users.length; at += USERS_PER_SNAPSHOT) {
      const some = users.slice(at, at + USERS_PER_SNAPSHOT);
      await mapInTurns(some, (user) => this.model.apply(byUser.get(user) ?? []));
      // Other threads work out these users' profiles while the next are recorded.
      void profiles?.snapshot();
    }
    await profiles?.snapshot();
  }

  private async *pages(): AsyncGenerator<LogPage> {
    for await (const page of this.log.pages(this.position)) {
      if (page.startedOver) {
        this.holdsLostEntries ||= this.hasRead;
        // An event that the model has already changes nothing, so none counts twice.
        this.logger.warn(
          { expected: this.position, log: page.end.id },
          'the ratings log was restored from a backup; replaying it from its start',
        );
      }
      this.hasRead = true;
      this.namesLists ||= page.batches.some((batch) =>
        batch.some((entry) => isUserEvent(entry) && entry.recommendationId !== undefined),
      );
      yield page;
    }
  }
}
