import { setImmediate } from 'node:timers/promises';

const TURN_MILLISECONDS = 0.5;

/** Lets other work go on. It throws if the work that calls it is no longer wanted. */
export type Pause = () => Promise<unknown>;

/** Maps in short turns, so that long work does not stall other requests. */
export async function mapInTurns<T, R>(
  items: Iterable<T>,
  visit: (item: T) => R,
  pause: Pause = setImmediate,
): Promise<R[]> {
  const results: R[] = [];
  let turnStarted = performance.now();
  for (const item of items) {
    results.push(visit(item));
    if (performance.now() - turnStarted > TURN_MILLISECONDS) {
      await pause();
      turnStarted = performance.now();
    }
  }
  return results;
}
