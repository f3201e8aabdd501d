/**
 * Makes the questions that are asked with no wait in between into one call of `answerAll`, for
 * work that is cheaper in bulk. It must answer them in order.
 */
export function coalesced<Question, Answer>(
  answerAll: (questions: Question[]) => Promise<Answer[]>,
): (question: Question) => Promise<Answer> {
  let open: { questions: Question[]; answers: Promise<Answer[]> } | undefined;
  return async (question) => {
    if (!open) {
      const questions: Question[] = [];
      const answers = Promise.resolve().then(() => {
        open = undefined;
        return answerAll(questions);
      });
      open = { questions, answers };
    }
    const at = open.questions.push(question) - 1;
    return (await open.answers)[at];
  };
}

/** Answers in order, with one call of `answerSome` for up to `most` questions that have the same key. */
export async function inGroups<Question, Answer>(
  questions: readonly Question[],
  keyOf: (question: Question) => unknown,
  most: number,
  answerSome: (questions: Question[]) => Promise<Answer[]>,
): Promise<Answer[]> {
  const keys = questions.map(keyOf);
  const answers = new Array<Answer>(questions.length);
  for (const key of new Set(keys)) {
    const places = [...keys.keys()].filter((at) => keys[at] === key);
    while (places.length > 0) {
      const some = places.splice(0, most);
      const found = await answerSome(some.map((at) => questions[at]));
      some.forEach((at, place) => (answers[at] = found[place]));
    }
  }
  return answers;
}
