import type { Pause } from '../../common/map-in-turns.js';
import { QueryError } from '../query-error.js';

const MOST_TOGETHER = 32;

/**
 * Answers in order, with other work in between. Neighbours that `shareWork` are started together. A
 * refusal names the request, and ends the batch.
 */
export async function answerEach<Query, Answer>(
  requests: readonly Query[],
  answer: (query: Query) => Answer | Promise<Answer>,
  pause: Pause,
  shareWork: (query: Query) => boolean = () => false,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  while (answers.length < requests.length) {
    const next = requests.slice(answers.length, answers.length + MOST_TOGETHER);
    const firstAlone = next.findIndex((query) => !shareWork(query));
    const together = firstAlone < 0 ? next : next.slice(0, Math.max(firstAlone, 1));
    for (const outcome of await Promise.allSettled(together.map(async (query) => answer(query)))) {
      if (outcome.status === 'rejected') throw named(outcome.reason, answers.length);
      answers.push(outcome.value);
    }
    await pause();
  }
  return answers;
}

function named(error: unknown, at: number): unknown {
  return error instanceof QueryError
    ? new QueryError(error.kind, `requests[${at}].${error.field}`, error.problem)
    : error;
}
