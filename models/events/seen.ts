/** What an entry of a history says of taste. Models store these numbers. */
export const KIND = { rate: 0, like: 1, dislike: 2, watch: 3, click: 4 } as const;
export type KindName = keyof typeof KIND;
export const KIND_NAMES = Object.keys(KIND) as KindName[];

/** A movie that the files show to be watched about 2, 4, 8 … times has this plus 1, 2, 3 … as its kind. */
export const REWATCHED = 8;
export const MOST_REWATCH_LEVEL = 7;

export const isWatch = (kind: number): boolean => kind === KIND.watch || kind > REWATCHED;
export const nameOfKind = (kind: number): KindName => (isWatch(kind) ? 'watch' : KIND_NAMES[kind]);

/** What stands between a user and a movie that they have seen. */
export interface Seen {
  readonly kind: number;
  /** The stars, or NaN where there are none. */
  readonly value: number;
  readonly time: number;
}

/** A watch takes no opinion back. A thumb becomes the opinion, but earlier stars stay in the averages. */
export function afterSeeing(before: Seen | undefined, next: Seen): Seen {
  if (!before || !Number.isNaN(next.value)) return next;
  if (next.kind === KIND.watch)
    return isWatch(before.kind) ? { ...next, kind: before.kind } : before;
  return { ...next, value: before.value };
}
