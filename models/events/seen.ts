/** What an entry of a history says of taste. Models store these numbers. */
export const KIND = { rate: 0, like: 1, dislike: 2, watch: 3, click: 4 } as const;
export type KindName = keyof typeof KIND;
export const KIND_NAMES = Object.keys(KIND) as KindName[];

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
  if (next.kind === KIND.watch) return before.kind === KIND.watch ? next : before;
  return { ...next, value: before.value };
}
