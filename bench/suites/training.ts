import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { openLog } from '../../services/ratings/open-log.js';
import type { Figure } from '../support/figures.js';
import { loadSeconds } from '../support/load-time.js';
import { residentGiB, type Run, runNode, startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, generatedData, storePath, trainedStore } from '../support/workspace.js';

/** A hundredth of scale 1. */
const NEW_EVENTS = { batches: 330, size: 1000 };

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
  const load = await loadSeconds();
  yield { measure: 'DuckDB loads the files of scale 1', value: load, unit: 's' };

  const full = await train(1);
  yield { measure: 'Training at scale 1', value: full.seconds, unit: 's', atMost: 12 * load };
  yield { measure: 'Its peak memory', value: full.peakGiB, unit: 'GiB', atMost: 4 };

  const [data, folder] = [await generatedData(1), benchPath('no-genome')];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'data'), { recursive: true });
  for (const name of readdirSync(data).filter((name) => !name.startsWith('genome')))
    symlinkSync(join(data, name), join(folder, 'data', name));
  const plain = await runNode(
    USHER,
    'train',
    '--data',
    join(folder, 'data'),
    '--out',
    join(folder, 'model'),
  );
  rmSync(folder, { recursive: true });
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

/** As the nightly job runs: from the same files, with the new events in the log. */
export async function* warmTraining(): AsyncIterable<Figure> {
  const folder = benchPath('warm');
  const [store, logFile] = [join(folder, 'model'), join(folder, 'ratings.db')];
  rmSync(folder, { recursive: true, force: true });
  cpSync(await trainedStore(1), store, { recursive: true });
  const { user, movie } = await randomQueries(store);
  const log = await openLog(logFile);
  for (let batch = 0; batch < NEW_EVENTS.batches; batch++) {
    await log.append(
      Array.from({ length: NEW_EVENTS.size }, (_, at) => ({
        type: 'rate',
        userId: user(),
        movieId: movie(),
        value: 1 + (at % 9) / 2,
      })),
    );
  }
  await log.close();
  const load = await loadSeconds();
  yield { measure: 'DuckDB loads the files of scale 1', value: load, unit: 's' };
  const flags = ['--data', await generatedData(1), '--out', store, '--ratings-log', logFile];
  const { seconds, peakGiB } = await runNode(USHER, 'train', '--warm', ...flags);
  rmSync(folder, { recursive: true });
  yield { measure: '--warm, after 1% more events', value: seconds, unit: 's', atMost: 8 * load };
  yield { measure: 'Its peak memory', value: peakGiB, unit: 'GiB', atMost: 4 };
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
