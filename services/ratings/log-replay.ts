import type { Logger } from 'pino';
import { mapInTurns } from '../../models/map-in-turns.js';
import type { Model } from '../../models/model.js';
import type { LogPosition } from '../../models/ratings/log-position.js';
import { clampToScale } from '../../models/ratings/rating-scale.js';
import type { Rating } from '../../models/ratings/ratings.js';
import type { RatingsLog } from './ratings-log.js';

/** Lays the log over one model, from where its training stopped reading. */
export class LogReplay {
  /** Set when the model holds ratings of a log that has since been recreated or restored. */
  holdsLostRatings = false;
  private position: LogPosition | undefined;
  private hasRecorded = false;

  constructor(
    private readonly model: Model,
    private readonly log: RatingsLog,
    private readonly logger: Logger,
  ) {
    this.position = model.manifest.ratingsLog;
  }

  /** Records all that the log holds now. One call at a time. */
  async advance(): Promise<void> {
    for await (const { batches, end, startedOver } of this.log.pages(this.position)) {
      if (startedOver) {
        this.holdsLostRatings ||= this.hasRecorded;
        // A rating that the model has already only replaces itself, so none counts twice.
        this.logger.warn(
          { expected: this.position, log: end.id },
          'the ratings log is another, or was restored; replaying it from its start',
        );
      }
      await mapInTurns(batches, (batch) => this.record(batch));
      this.position = end;
    }
  }

  /** In one go, so that no request sees half of a batch. */
  private record(batch: readonly Rating[]): void {
    const { model } = this;
    for (const entry of batch) {
      // It may have been accepted by a model with a wider scale.
      const rating = clampToScale(entry.rating, model.ratings.scale);
      model.record(rating === entry.rating ? entry : { ...entry, rating });
    }
    this.hasRecorded = true;
  }
}
