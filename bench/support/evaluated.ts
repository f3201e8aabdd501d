import type { Evaluation } from '../../offline/evaluate/evaluate.js';
import { runNode, USHER } from './processes.js';

/** `usher evaluate` of the ranker, with default training flags. */
export async function evaluated(...flags: string[]): Promise<Evaluation> {
  const { output } = await runNode(
    USHER,
    'evaluate',
    ...flags,
    '--algorithms=best',
    '--format=json',
  );
  return JSON.parse(output) as Evaluation;
}
