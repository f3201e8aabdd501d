import { rmSync } from 'node:fs';
import { withoutGenome } from '../support/data-variants.js';
import type { Figure } from '../support/figures.js';
import { loadSeconds } from '../support/load-time.js';
import { residentGiB, type Run, runNode, startServer, USHER } from '../support/processes.js';
import { benchPath, generatedData, storePath } from '../support/workspace.js';

async function train(scale: number): Promise<Run> {
  const data = await generatedData(scale);
  rmSync(storePath(scale), { recursive: true, force: true });
  return runNode(USHER, 'train', '--data', data, '--out', storePath(scale), '--no-guard');
}

export async function* inspection(): AsyncIterable<Figure> {
  const load = await loadSeconds();
  yield { measure: 'DuckDB loads the files of scale 1', value: load, unit: 's' };
  const { seconds } = await runNode(USHER, 'inspect', '--data', await generatedData(1));
  yield { measure: 'usher inspect', value: seconds, unit: 's', atMost: load };
}

export async function* training(): AsyncIterable<Figure> {
  const full = await train(1);
  yield { measure: 'Training at scale 1', value: full.seconds, unit: 's' };
  yield { measure: 'Its peak memory', value: full.peakGiB, unit: 'GiB', atMost: 4 };

  const store = benchPath('no-genome-model');
  const plain = await runNode(USHER, 'train', '--data', await withoutGenome(), '--out', store);
  rmSync(store, { recursive: true });
  yield {
    measure: 'The same with no genome',
    value: plain.seconds,
    unit: 's',
    atMost: full.seconds,
  };
  yield { measure: 'Its peak memory', value: plain.peakGiB, unit: 'GiB', atMost: 4 };

  const tenth = await train(0.1);
  yield {
    measure: 'Time, scale 1 against 0.1',
    value: full.seconds / tenth.seconds,
    unit: '×',
    atMost: 12,
  };
  yield {
    measure: 'Memory, scale 1 against 0.1',
    value: full.peakGiB / tenth.peakGiB,
    unit: '×',
    atMost: 12,
  };
}

/** How far one machine goes: 100 M ratings, trained and then served. */
export async function* largeTraining(): AsyncIterable<Figure> {
  const { seconds, peakGiB } = await train(3);
  yield { measure: 'Training at scale 3', value: seconds, unit: 's' };
  yield { measure: 'Its peak memory', value: peakGiB, unit: 'GiB' };
  await using server = await startServer(USHER, 'serve', '--model', storePath(3), '--port', '0');
  yield { measure: 'Its model is served after', value: server.secondsToReady, unit: 's' };
  yield { measure: 'Memory when ready', value: await residentGiB(server), unit: 'GiB' };
}
