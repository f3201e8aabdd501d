import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { TrainingList } from '../../services/api/routes/trainings.js';
import type { Figure } from '../support/figures.js';
import { post, ratesInTurn, type Traffic } from '../support/load.js';
import { startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { call, untilServed } from '../support/running.js';
import { benchPath, generatedData, linkedStore, trainedStore } from '../support/workspace.js';

const USUAL_SECONDS = 20;
const MOST_SECONDS = 1800;

/** Sends at a steady rate whether or not the earlier requests are answered, and times each from when it was due. */
async function steadyLoad(
  { url, body }: Traffic,
  rate: number,
  until: Promise<unknown>,
): Promise<{ p99: number; failed: number }> {
  let isOver = false;
  const ending = until.finally(() => (isOver = true));
  const times: number[] = [];
  const started = performance.now();
  let sent = 0;
  while (!isOver && sent < rate * MOST_SECONDS) {
    for (let due; (due = started + (1000 * sent) / rate) <= performance.now(); sent++) {
      const from = due;
      post(url, body()).then(
        () => times.push(performance.now() - from),
        () => undefined,
      );
    }
    await setTimeout(1);
  }
  await ending;
  await setTimeout(1000);
  return {
    p99: Float64Array.from(times).sort()[Math.floor(0.99 * times.length)],
    failed: sent - times.length,
  };
}

/** `/recommend` at a quarter of its top rate, through a whole training at scale 1 and the switch to its model. */
export async function* whileTraining(): AsyncIterable<Figure> {
  const [home, trained] = [benchPath('while-training'), await trainedStore(1)];
  const { user } = await randomQueries(trained);
  const trafficAt = (url: string): Traffic => ({
    url: `${url}/recommend`,
    body: () => ({ userId: user() }),
  });
  rmSync(home, { recursive: true, force: true });
  const store = await linkedStore(trained, join(home, 'model'));
  const data = await generatedData(1);
  // Holding the trainers' lock keeps the service quiet while its usual figures are measured.
  const quiet = await store.trainings.withTurn(
    async () => {
      const service = await startServer(USHER, 'run', '--home', home, '--data', data, '--port=0');
      const [top] = await ratesInTurn([trafficAt(service.url)]);
      const { p99 } = await steadyLoad(
        trafficAt(service.url),
        top / 4,
        setTimeout(1000 * USUAL_SECONDS),
      );
      const { id } = await call<{ id: number }>(`${service.url}/trainings`, {});
      return { service, top, usual: p99, id };
    },
    AbortSignal.timeout(1000 * MOST_SECONDS),
  );
  await using service = quiet.service;
  const [{ top, usual }, unit] = [quiet, 'ms'];
  const rate = top / 4;
  yield { measure: 'The top rate of /recommend', value: top, unit: 'requests/s' };
  yield { measure: 'Its p99 at a quarter of that', value: usual, unit };
  const { p99, failed } = await steadyLoad(
    trafficAt(service.url),
    rate,
    untilServed(service.url, quiet.id),
  );
  const [{ startedAt, endedAt }] = (await call<TrainingList>(`${service.url}/trainings`)).trainings;
  yield {
    measure: 'The training takes',
    value: (Date.parse(endedAt ?? '') - Date.parse(startedAt ?? '')) / 1000,
    unit: 's',
  };
  yield { measure: 'The p99 meanwhile', value: p99, unit, atMost: 3 * usual };
  yield { measure: 'Requests that failed', value: failed, unit: '', atMost: 0 };
}
