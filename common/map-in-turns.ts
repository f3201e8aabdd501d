import { setImmediate } from 'node:timers/promises';

const TURN_MILLISECONDS = 0.5;

/** Maps in short turns, so that long work does not stall other requests. */
export async function mapInTurns<T, R>(items: Iterable<T>, visit: (item: T) => R): Promise<R[]> {
  const results: R[] = [];
  let turnStarted = performance.now();
  for (const item of items) {
    results.push(visit(item));
    if (performance.now() - turnStarted > TURN_MILLISECONDS) {
      await setImmediate();
      turnStarted = performance.now();
    }
  }
  return results;
}
