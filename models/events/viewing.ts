// How reports of progress add up, and what they then say of taste.
import { DAY } from '../trend/trend.js';
import { afterSeeing, isUnfinished, KIND, PARTLY, type Seen } from './seen.js';

/** A movie is started from this share on, and finished from that. Before its start, it was only clicked. */
export const SHARE = { started: 0.1, finished: 0.9, most: 1.05 } as const;
/** A movie that was left this long, before this share, says nothing of taste. */
const ABANDONED = { share: 0.5, seconds: 30 * DAY };

/** Where someone stands in a film or an episode: their latest report. */
export interface Viewing {
  readonly share: number;
  readonly time: number;
  /** The time of the latest report that finished it. */
  readonly finishedAt?: number;
}

export function viewingOf(share: number, time: number): Viewing {
  return share < SHARE.finished
    ? { share, time }
    : { share: Math.min(share, 1), time, finishedAt: time };
}

/** `next` wins a tie, and if it changes nothing, `before` itself comes back. */
export function afterViewing(before: Viewing | undefined, next: Viewing): Viewing {
  if (!before) return next;
  const { share, time } = next.time >= before.time ? next : before;
  const finishedAt =
    (next.finishedAt ?? -1) > (before.finishedAt ?? -1) ? next.finishedAt : before.finishedAt;
  const isSame = share === before.share && time === before.time && finishedAt === before.finishedAt;
  return isSame ? before : { share, time, finishedAt };
}

export function isInProgress({ share }: Viewing): boolean {
  return share >= SHARE.started && share < SHARE.finished;
}

/** From 0 to 1. A second viewing takes nothing away. */
export function amountOf({ share, finishedAt }: Viewing): number {
  return finishedAt !== undefined ? 1 : share < SHARE.started ? 0 : share;
}

export function unfinishedKind(share: number): number {
  return PARTLY + Math.floor(100 * share + 1e-6);
}

/** A time of 0 is unknown, so it is never long ago. */
export function isAbandoned(kind: number, time: number, now: number): boolean {
  return (
    isUnfinished(kind) &&
    kind < unfinishedKind(ABANDONED.share) &&
    time > 0 &&
    time <= now - ABANDONED.seconds
  );
}

/** A film's entry in a history, once it has this viewing. If that changes nothing, `entry` itself comes back. */
export function withViewing(entry: Seen | undefined, viewing: Viewing): Seen | undefined {
  const [amount, { time }] = [amountOf(viewing), viewing];
  if (amount === 0 && (!entry || (isUnfinished(entry.kind) && entry.time <= time)))
    return undefined;
  const kind = amount === 1 ? KIND.watch : unfinishedKind(amount);
  return afterSeeing(entry, { kind, value: NaN, time });
}
