import { z } from 'zod';
import type { LogEntry } from './entry.js';
import { digestOf } from './user-digests.js';

/** An erasure without the user's id. Logs, models and stores all keep it in this form. */
export const erasureSchema = z.object({
  type: z.literal('erased'),
  digest: z.string(),
  salt: z.string(),
  timestamp: z.number().optional(),
});

export type Erasure = Readonly<z.output<typeof erasureSchema>>;

/** Undefined for an entry of any other type. The salt is the id of the entry's log. */
export function erasureOf(entry: LogEntry, salt: string): Erasure | undefined {
  if (entry.type === 'erased') return entry;
  if (entry.type !== 'erase') return undefined;
  return { type: 'erased', digest: digestOf(entry.userId, salt), salt, timestamp: entry.timestamp };
}

/** Those of `some` that are not among `known`, each once. */
export function erasuresBeyond(some: Iterable<Erasure>, known: Iterable<Erasure>): Erasure[] {
  const keyOf = ({ digest, timestamp }: Erasure): string => `${digest} ${timestamp}`;
  const left = new Map(Array.from(some, (erasure) => [keyOf(erasure), erasure]));
  for (const erasure of known) left.delete(keyOf(erasure));
  return [...left.values()];
}
