import { setImmediate } from 'node:timers/promises';
import { QueryError } from '../query-error.js';

/** Answers in order, with other work in between. A refusal names the request, and ends the batch. */
export async function answerEach<Query, Answer>(
  requests: readonly Query[],
  answer: (query: Query) => Promise<Answer>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const [at, query] of requests.entries()) {
    try {
      answers.push(await answer(query));
    } catch (error) {
      throw error instanceof QueryError
        ? new QueryError(error.kind, `requests[${at}].${error.field}`, error.problem)
        : error;
    }
    await setImmediate();
  }
  return answers;
}
