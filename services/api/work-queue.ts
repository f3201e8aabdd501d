import pLimit from 'p-limit';
import type { Admit } from '../../models/audience/top-users.js';
import { Problem } from './problem.js';

/** Lets some work run and some more wait, and refuses the rest at once with a 503. */
export function workQueue(what: string, running: number, waiting: number): Admit {
  const limit = pLimit(running);
  return (work) => {
    if (limit.activeCount + limit.pendingCount >= running + waiting) {
      throw new Problem(503, `Too many ${what} are under way. Try again shortly.`);
    }
    return limit(work);
  };
}
