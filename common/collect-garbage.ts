import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { releaseFreeMemory } from '../kernels/index.js';

type Collect = (options?: { type: 'minor' }) => void;

let collect: Collect | undefined;

/** V8 sees only the small handles of large arrays and graphs, and so is in no hurry to free them. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as Collect;
  }
  // Arrays are freed in the background, until the next collection starts.
  collect();
  collect({ type: 'minor' });
  releaseFreeMemory();
}
