/** What an entry of a history says of taste. Models store these numbers. */
export const KIND = { rate: 0, like: 1, dislike: 2, watch: 3, click: 4 } as const;
export type KindName = keyof typeof KIND;
export const KIND_NAMES = Object.keys(KIND) as KindName[];

/** A movie that the files show to be watched about 2, 4, 8 … times has this plus 1, 2, 3 … as its kind. */
export const REWATCHED = 8;
export const MOST_REWATCH_LEVEL = 7;

/** A movie that is not finished has this plus the percentage that was watched as its kind. */
export const PARTLY = 100;

export const isWatch = (kind: number): boolean => kind === KIND.watch || kind > REWATCHED;
export const isUnfinished = (kind: number): boolean => kind >= PARTLY;
export const isFinished = (kind: number): boolean => isWatch(kind) && !isUnfinished(kind);
export const nameOfKind = (kind: number): KindName => (isWatch(kind) ? 'watch' : KIND_NAMES[kind]);

/** What stands between a user and a movie that they have seen. */
export interface Seen {
  readonly kind: number;
  /** The stars, or NaN where there are none. */
  readonly value: number;
  readonly time: number;
  /** The time of the stars, where a later thumb stands over them. */
  readonly ratedAt?: number;
}

const hasStars = ({ value }: Seen): boolean => !Number.isNaN(value);

export function timeOfStars({ kind, time, ratedAt = 0 }: Seen): number {
  return kind === KIND.rate ? time : ratedAt;
}

/**
 * The latest opinion stands, and the latest stars stay in the averages even under a thumb. A watch
 * takes no opinion back. `next` wins a tie, and if it changes nothing, `before` itself comes back.
 */
export function afterSeeing(before: Seen | undefined, next: Seen): Seen {
  if (!before) return next;
  if (isWatch(next.kind)) return isWatch(before.kind) ? afterWatching(before, next) : before;
  const { kind, time } = isWatch(before.kind) || next.time >= before.time ? next : before;
  const rating =
    hasStars(next) && (!hasStars(before) || timeOfStars(next) >= timeOfStars(before))
      ? next
      : before;
  const [value, ratedAt] = [rating.value, timeOfStars(rating)];
  const keepsStars = Object.is(value, before.value) && ratedAt === timeOfStars(before);
  if (keepsStars && kind === before.kind && time === before.time) return before;
  return kind === KIND.rate || !hasStars(rating)
    ? { kind, value, time }
    : { kind, value, time, ratedAt };
}

/** Once finished, it stays so. Until then, the latest watch says how far it got. */
function afterWatching(before: Seen, next: Seen): Seen {
  const latest = next.time >= before.time ? next : before;
  const { kind } = [before, next].find((one) => isFinished(one.kind)) ?? latest;
  const { time } = latest;
  return kind === before.kind && time === before.time ? before : { kind, value: NaN, time };
}

export function isSameEntry(a: Seen | undefined, b: Seen | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    a.kind === b.kind &&
    a.time === b.time &&
    Object.is(a.value, b.value) &&
    timeOfStars(a) === timeOfStars(b)
  );
}
