import { crc32 } from 'node:zlib';
import { DAY } from '../trend/trend.js';
import type { UserEvent } from './event-fields.js';
import type { Seen } from './seen.js';
import { afterViewing, SHARE, type Viewing, viewingOf } from './viewing.js';

export type MarkType = 'click' | 'dismiss' | 'shown' | 'watch';

/** What stands between a user and a movie, beside its entry in their history. */
export interface Mark {
  readonly clickedAt?: number;
  readonly isDismissed: boolean;
  /** The latest showings since that click, oldest first. Each is its time and its identity, as one number. */
  readonly showings: readonly number[];
  readonly viewing?: Viewing;
  /** The time of a dismissal after which it was not watched. */
  readonly dismissedAt?: number;
  /** Only an episode or a series has it: the user's opinion of that alone, or null for none. See `Titles`. */
  readonly opinion?: Seen | null;
}

export type Marking = Pick<UserEvent, 'timestamp' | 'showing' | 'recommendationId' | 'value'>;

export const NO_MARK: Mark = { isDismissed: false, showings: [] };
/** Showings are counted up to this many. */
export const MOST_SHOWN = 12;
const SHOWINGS_LAST = 30 * DAY;
/** A time times this is still exact in float64. */
export const IDENTITIES = 2 ** 21;

const timeOf = (showing: number): number => Math.floor(showing / IDENTITIES);

/** Spelt out, because a spread gives each of millions of marks a hidden class of its own. */
export function markWith(mark: Mark, change: Partial<Mark>): Mark {
  const { clickedAt, isDismissed, showings, viewing, dismissedAt, opinion } = mark;
  return Object.assign({ clickedAt, isDismissed, showings, viewing, dismissedAt, opinion }, change);
}

/** Showings of one movie to one user that were sent with the same timestamp and list are one showing. */
export function identityOf({ timestamp, recommendationId }: Partial<Marking>): number {
  return crc32(`${timestamp} ${recommendationId}`) % IDENTITIES;
}

export function showingOf(event: Marking): number {
  return event.timestamp * IDENTITIES + (event.showing ?? identityOf(event));
}

/** A time of 0 is unknown, so it never expires. */
export function hasExpired(time: number, now: number): boolean {
  return time > 0 && time < now - SHOWINGS_LAST;
}

/** A movie that was given up at once counts as clicked. */
export function clickTimeOf({ clickedAt, viewing }: Mark): number | undefined {
  return viewing && viewing.share < SHARE.started
    ? Math.max(viewing.time, clickedAt ?? 0)
    : clickedAt;
}

/** Since it was last clicked or played. */
export function timesShown({ showings, viewing }: Mark, now: number): number {
  return showings
    .map(timeOf)
    .filter((time) => time > (viewing?.time ?? -1) && !hasExpired(time, now)).length;
}

export function stillCounts(mark: Mark, now: number): boolean {
  const { isDismissed, clickedAt, viewing, opinion } = mark;
  return (
    isDismissed ||
    clickedAt !== undefined ||
    Boolean(viewing ?? opinion) ||
    timesShown(mark, now) > 0
  );
}

/** A click ends the showings up to its time. If the event changes nothing, `mark` itself comes back. */
export function afterMarking(mark: Mark, type: MarkType, event: Marking): Mark {
  const { timestamp, value = 1 } = event;
  if (type === 'watch') return afterWatching(mark, viewingOf(value, timestamp));
  if (type === 'dismiss') {
    const isLatest = timestamp >= (mark.viewing?.time ?? 0) && timestamp > (mark.dismissedAt ?? -1);
    if (isLatest) return markWith(mark, { isDismissed: true, dismissedAt: timestamp });
    return mark.isDismissed ? mark : markWith(mark, { isDismissed: true });
  }
  if (timestamp < (mark.clickedAt ?? 0)) return mark;
  if (type === 'shown') return withShowing(mark, showingOf(event));
  const showings = mark.showings.filter((showing) => timeOf(showing) > timestamp);
  return markWith(mark, { clickedAt: timestamp, showings });
}

/** Two marks of one pair as one. `later` wins a tie. */
export function merged(mark: Mark, later: Mark): Mark {
  if (later.viewing) mark = afterWatching(mark, later.viewing);
  if (later.isDismissed)
    mark = afterMarking(mark, 'dismiss', { timestamp: later.dismissedAt ?? 0 });
  if (later.clickedAt !== undefined)
    mark = afterMarking(mark, 'click', { timestamp: later.clickedAt });
  for (const showing of later.showings)
    mark = afterMarking(mark, 'shown', {
      timestamp: timeOf(showing),
      showing: showing % IDENTITIES,
    });
  return mark;
}

function afterWatching(mark: Mark, next: Viewing): Mark {
  const viewing = afterViewing(mark.viewing, next);
  if (viewing === mark.viewing) return mark;
  const dismissedAt = next.time >= (mark.dismissedAt ?? 0) ? undefined : mark.dismissedAt;
  return markWith(mark, { viewing, dismissedAt });
}

function withShowing(mark: Mark, showing: number): Mark {
  const isKnown = mark.showings.some((other) => other % IDENTITIES === showing % IDENTITIES);
  if (isKnown || (mark.showings.length === MOST_SHOWN && showing < mark.showings[0])) return mark;
  const showings = [...mark.showings, showing].sort((a, b) => a - b).slice(-MOST_SHOWN);
  return markWith(mark, { showings });
}
