import { z } from 'zod';
import { arraysOf, type Contest, SETTINGS } from './contest.js';
import { Exchange } from './exchange.js';
import { LIST_LENGTH, ndcgOfLists } from './judge.js';

export const DEFAULT_ITERATIONS = 15;

export interface ImplicitSettings {
  readonly rank: number;
  readonly iterations: number;
  readonly penalty: number;
  /** The weight of a rated movie: implicit's `alpha`, and Usher's 1 + alpha. */
  readonly confidence: number;
}

export interface ImplicitResult {
  readonly ndcg: number;
  readonly fitSeconds: number;
  readonly iterationSeconds: readonly number[];
}

const reportSchema = z.object({ fitSeconds: z.number(), iterationSeconds: z.array(z.number()) });

export async function runImplicit(
  contest: Contest,
  settings: ImplicitSettings,
): Promise<ImplicitResult> {
  using exchange = new Exchange(arraysOf(contest));
  const { threads, seed } = SETTINGS;
  const report = await exchange.run(
    'implicit_als.py',
    { ...settings, threads, seed, listLength: LIST_LENGTH },
    reportSchema,
  );
  return { ...report, ndcg: await ndcgOfLists(contest, exchange.indexes('lists')) };
}
