import { setImmediate } from 'node:timers/promises';
import type { Pause } from '../../common/map-in-turns.js';
import { Problem } from './problem.js';

/** `check` throws if nobody waits for the work any more. */
export type WorkQueue = <T>(work: (pause: Pause) => Promise<T>, check?: () => void) => Promise<T>;

/**
 * Lets some work run and some more wait, and refuses the rest at once with a 503. Work that pauses goes to
 * the back of the queue, so a large job lets small ones pass.
 */
export function workQueue(what: string, running: number, waiting: number): WorkQueue {
  const queue: (() => void)[] = [];
  let admitted = 0;
  const nextTurn = (): Promise<void> => new Promise((resolve) => queue.push(resolve));
  return async (work, check) => {
    if (admitted >= running + waiting)
      throw new Problem(503, `Too many ${what} are under way. Try again shortly.`);
    // The parts of one job may pause side by side, but the job has only one place.
    let pausing: Promise<void> | undefined;
    const giveWay = async (): Promise<void> => {
      await setImmediate();
      if (queue.length > 0) {
        queue.shift()?.();
        await nextTurn();
      }
      pausing = undefined;
      check?.();
    };
    if (++admitted > running) await nextTurn();
    try {
      check?.();
      return await work(() => (pausing ??= giveWay()));
    } finally {
      await pausing?.catch(() => undefined);
      admitted--;
      queue.shift()?.();
    }
  };
}
