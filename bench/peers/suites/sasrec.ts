import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { z } from 'zod';
import { denseRow } from '../../../models/arrays.js';
import type { Figure } from '../../support/figures.js';
import { runNode, USHER } from '../../support/processes.js';
import { realData } from '../../support/workspace.js';
import { SETTINGS } from '../support/contest.js';
import { LIST_LENGTH } from '../support/judge.js';
import { runSasrec, type SasrecSettings } from '../support/rectools.js';

/** The peer's time for training, in multiples of Usher's. */
const TIME_ALLOWED = 20;

const SHARED = { n_factors: 64, n_heads: 1, loss: 'sampled_softmax', n_negatives: 256, lr: 0.001 };

/**
 * From the table of hyperparameters in the README of github.com/blondered/transformer_benchmark,
 * the code of the eSASRec paper. Its configs/paper/loo agrees, but for 256 factors on Beauty.
 */
export const PUBLISHED = {
  'ml-1m-ordered': {
    model: { ...SHARED, n_blocks: 2, dropout_rate: 0.1, session_max_len: 200 },
    mostEpochs: 100,
  },
  'beauty-ordered': {
    model: { ...SHARED, n_blocks: 1, dropout_rate: 0.2, session_max_len: 50 },
    mostEpochs: 200,
  },
} satisfies Record<string, SasrecSettings>;

/** For each user, the last event and those before it, oldest first. */
interface LastSplit {
  readonly histories: readonly (readonly number[])[];
  readonly heldOut: readonly number[];
}

export function splitLast(file: string): LastSplit {
  const byUser = new Map<string, number[]>();
  for (const [user, item] of parse(gunzipSync(readFileSync(file)), { from: 2 })) {
    const events = byUser.get(user) ?? [];
    events.push(Number(item));
    byUser.set(user, events);
  }
  const sequences = [...byUser.values()];
  return {
    histories: sequences.map((events) => events.slice(0, -1)),
    heldOut: sequences.map((events) => events[events.length - 1]),
  };
}

export function ndcgOfLast({ histories, heldOut }: LastSplit, lists: Uint32Array): number {
  if (lists.length !== heldOut.length * LIST_LENGTH) throw new Error('A list is not whole.');
  const gains = heldOut.map((item, user) => {
    const list = denseRow(lists, LIST_LENGTH, user);
    // It would cost the peer a place that Usher never wastes.
    if (histories[user].some((seen) => list.includes(seen))) {
      throw new Error('A list holds an item that its user has seen.');
    }
    const place = list.indexOf(item);
    return place < 0 ? 0 : 1 / Math.log2(place + 2);
  });
  return gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
}

const evaluationSchema = z.object({
  fitSeconds: z.number().positive(),
  algorithms: z.tuple([z.object({ ndcg: z.number() })]),
});

/** Each user's next item: Usher with default flags, against a transformer that has more time. */
export async function* sasrec(name: keyof typeof PUBLISHED): AsyncIterable<Figure> {
  const data = realData(name);
  const file = join(data, 'ratings.csv.gz');
  if (!existsSync(file)) {
    console.error(`Skipped, for lack of ${name}/ratings.csv.gz. Set USHER_TEST_DATA.`);
    return;
  }

  const flags = `--ordered --split last --algorithms best --format json --threads ${SETTINGS.threads}`;
  const { output } = await runNode(USHER, 'evaluate', '--data', data, ...flags.split(' '));
  const { fitSeconds, algorithms } = evaluationSchema.parse(JSON.parse(output));
  yield { measure: `Usher: training on ${name}`, value: fitSeconds, unit: 's' };

  const split = splitLast(file);
  const peer = await runSasrec(split.histories, PUBLISHED[name], TIME_ALLOWED * fitSeconds);
  const peerNdcg = ndcgOfLast(split, peer.lists);
  yield { measure: 'SASRec: training', value: peer.fitSeconds, unit: 's' };
  yield { measure: 'SASRec: epochs done', value: peer.epochs, unit: '' };
  yield { measure: 'SASRec: nDCG@10', value: peerNdcg, unit: '' };

  const [{ ndcg }] = algorithms;
  yield { measure: 'Usher, default flags: nDCG@10', value: ndcg, unit: '', atLeast: peerNdcg };
}
