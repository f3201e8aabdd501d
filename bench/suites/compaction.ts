import { statSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { epochNow } from '../../common/epoch-now.js';
import type { NewEntry } from '../../services/ratings/batch-text.js';
import { openLog } from '../../services/ratings/open-log.js';
import { type Figure, median } from '../support/figures.js';
import { runNode, type Server, startServer, USHER } from '../support/processes.js';
import { benchPath, generatedData } from '../support/workspace.js';

const VIEWINGS = 100_000;
const REPORTS = 100;
/** So many viewings are under way at once, and each batch has one report from each. */
const AT_ONCE = 1000;
const WRITE_PAUSE_MS = 10;

/** A SQLite log of progress reports, once it is compacted, against one with a single event for each viewing. */
export async function* compaction(): AsyncIterable<Figure> {
  const data = await generatedData(0.01);
  // Not the system's temporary folder, which may be memory, where an fsync costs nothing.
  const folder = await mkdtemp(benchPath('compaction-'));
  const [single, reported] = ['single', 'reported'].map((name) => join(folder, name));
  const serve = (home: string): Promise<Server> =>
    startServer(USHER, 'serve', '--model', home, '--port=0', '--ratings-log', `${home}.db`);
  const megabytes = (home: string): number => statSync(`${home}.db`).size / 1e6;
  try {
    for (const home of [single, reported])
      await runNode(
        USHER,
        'train',
        '--data',
        data,
        '--out',
        home,
        '--no-tune',
        '--no-reports',
        '--algorithms=popular',
      );
    await fill(`${single}.db`, 1);
    await fill(`${reported}.db`, REPORTS);
    yield {
      measure: 'The log of 10 million progress reports',
      value: megabytes(reported),
      unit: 'MB',
    };
    {
      await using server = await serve(reported);
      yield* compactUnderWrites(server, `${reported}.db`);
    }
    yield { measure: 'The log of 100,000 single events', value: megabytes(single), unit: 'MB' };
    yield {
      measure: 'The compacted log against it',
      value: megabytes(reported) / megabytes(single),
      unit: '×',
      atMost: 1.5,
    };
    const seconds: number[][] = [[], []];
    for (let turn = 0; turn < 10; turn++) {
      await using server = await serve([single, reported][turn % 2]);
      seconds[turn % 2].push(server.secondsToReady);
    }
    const [before, after] = seconds.map(median);
    yield { measure: 'Ready with the single events', value: before, unit: 's' };
    yield {
      measure: 'With the compacted log, against that',
      value: after / before,
      unit: '×',
      atMost: 1.5,
    };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Viewings start one after another, so those that end are spread over all the batches. */
async function fill(path: string, reports: number): Promise<void> {
  const log = await openLog(path);
  const [start, perBatch] = [epochNow() - 20 * 86_400, AT_ONCE / reports];
  for (let batch = 0; batch < VIEWINGS / perBatch + reports; batch++) {
    const events: NewEntry[] = [];
    const first = Math.max(0, (batch - reports + 1) * perBatch);
    for (let viewing = first; viewing < Math.min((batch + 1) * perBatch, VIEWINGS); viewing++) {
      const value = (batch - Math.floor(viewing / perBatch) + 1) / reports;
      const [userId, movieId] = [1 + (viewing % 3001), 1 + (viewing % 499)];
      events.push({ type: 'watch', userId, movieId, value, timestamp: start + 30 * batch });
    }
    await log.append(events);
  }
  await log.close();
}

async function* compactUnderWrites({ url }: Server, log: string): AsyncIterable<Figure> {
  let [isRunning, sent, refused, slowest] = [true, 0, 0, 0];
  const compacting = runNode(USHER, 'log', 'compact', '--ratings-log', log).finally(
    () => (isRunning = false),
  );
  const write = async (): Promise<void> => {
    const started = performance.now();
    const events = [{ userId: 1, movieId: 1, type: 'watch' }];
    const answer = await fetch(`${url}/events`, {
      method: 'POST',
      body: JSON.stringify({ events }),
    });
    await answer.text();
    refused += Number(!answer.ok);
    slowest = Math.max(slowest, performance.now() - started);
  };
  // At a steady rate, whether or not the earlier ones have been answered.
  const writes: Promise<void>[] = [];
  for (; isRunning; sent++) {
    writes.push(write());
    await setTimeout(WRITE_PAUSE_MS);
  }
  const [{ seconds, peakGiB }] = await Promise.all([compacting, ...writes]);
  yield { measure: 'Compacting it', value: seconds, unit: 's' };
  yield { measure: 'Peak memory of that', value: peakGiB, unit: 'GiB' };
  yield { measure: 'Writes meanwhile', value: sent, unit: '', atLeast: 1 };
  yield { measure: 'Those that were refused', value: refused, unit: '', atMost: 0 };
  yield { measure: 'The slowest', value: slowest, unit: 'ms' };
}
