import { setTimeout } from 'node:timers/promises';
import type { TrainingList } from '../../services/api/routes/trainings.js';

const POLL_MS = 250;
const MOST_POLLS = 7200;

/** Sends a body, or else asks. Throws unless the answer is good. */
export async function call<Answer>(url: string, body?: object): Promise<Answer> {
  const answer = await fetch(url, body && { method: 'POST', body: JSON.stringify(body) });
  if (!answer.ok) throw new Error(`${url} gave ${answer.status}: ${await answer.text()}`);
  return (await answer.json()) as Answer;
}

/** Has `usher run` train, and waits until it serves the result. Says whether the guard let that through. */
export async function trainNow(url: string): Promise<boolean> {
  const { id } = await call<{ id: number }>(`${url}/trainings`, {});
  return untilServed(url, id);
}

export async function untilServed(url: string, id: number): Promise<boolean> {
  for (let polls = 0; polls < MOST_POLLS; polls++) {
    await setTimeout(POLL_MS);
    const { trainings } = await call<TrainingList>(`${url}/trainings`);
    const { state, version, error } = trainings.find((one) => one.id === id) ?? {};
    if (state === 'failed') throw new Error(error);
    if (state === 'held') return false;
    if (version && (await call<{ version: string }>(`${url}/readyz`)).version >= version)
      return true;
  }
  throw new Error('The training did not end.');
}
