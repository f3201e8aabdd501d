import { setTimeout } from 'node:timers/promises';

/** Waits, and resolves to true; or to false as soon as `stopped` aborts. */
export function pause(milliseconds: number, stopped: AbortSignal): Promise<boolean> {
  return setTimeout(milliseconds, true, { signal: stopped }).catch(() => false);
}
