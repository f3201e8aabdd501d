import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { seededRandom } from '../../common/random.js';
import { ScratchFolder } from '../../common/scratch-folder.js';
import { type Figure, median } from '../support/figures.js';
import { Installation } from '../support/installation.js';
import { startS3 } from '../support/s3-server.js';

const MINUTES = Number(process.env.USHER_BENCH_MINUTES ?? 20);
const RETRAIN_AFTER_MS = 45_000;
const PAUSE_MS = 10;
/** The first users and movies of the generated data. */
const [USERS, MOVIES] = [300, 100];

/** One service under steady reads and writes, while a guarded trainer publishes to its store on S3. */
export async function* soak(): AsyncIterable<Figure> {
  const folder = new ScratchFolder();
  await using s3 = await startS3();
  await using usher = new Installation(s3, folder.newPath());
  await usher.start(0.002, 1, '--without-sources=ridge');
  const [replica] = usher.replicas;
  const random = seededRandom(1);
  const [user, movie] = [USERS, MOVIES].map(
    (count) => (): number => 1 + Math.floor(count * random()),
  );
  const requests: (() => [string, string, object?])[] = [
    () => ['POST', '/recommend', { userId: user() }],
    () => ['POST', '/recommend', { userId: user(), explain: true, n: 3 }],
    () => [
      'POST',
      '/recommend/batch',
      { requests: [{ userId: user() }, { userId: user(), algorithm: 'als' }] },
    ],
    () => ['POST', '/top-users', { movieId: movie() }],
    () => ['POST', '/reverse-nn', { movieId: movie(), nearest: 5 }],
    () => ['GET', `/users/${user()}/similar`],
    () => ['GET', `/movies/${movie()}/similar`],
    () => [
      'POST',
      '/events',
      { events: [{ userId: user(), movieId: movie(), type: random() < 0.5 ? 'like' : 'click' }] },
    ],
  ];

  const end = performance.now() + 60_000 * MINUTES;
  const repeat = async (step: () => unknown, pause: number): Promise<void> => {
    while (performance.now() + pause < end) await setTimeout(pause).then(step);
  };
  let [sent, failed] = [0, 0];
  const memory: number[] = [];
  await Promise.all([
    repeat(async () => {
      const { status } = await replica.send(...requests[sent++ % requests.length]());
      failed += Number(status === 0 || status >= 500);
    }, PAUSE_MS),
    repeat(() => usher.train().ended, RETRAIN_AFTER_MS),
    repeat(
      () =>
        memory.push(
          Number(
            /^VmRSS:\s+(\d+)/m.exec(
              readFileSync(`/proc/${replica.command.pid}/status`, 'utf8'),
            )?.[1],
          ) / 1024,
        ),
      1000,
    ),
  ]);
  const metrics = (await replica.send('GET', '/metrics')).text;
  const loads = Number(/^usher_model_loads_total\{result="success"\} (\d+)/m.exec(metrics)?.[1]);
  folder.remove();
  const quarter = (at: number): number =>
    median(memory.slice((at * memory.length) / 4, ((at + 1) * memory.length) / 4));
  yield { measure: `Requests in ${MINUTES} minutes`, value: sent, unit: '' };
  yield { measure: 'Those that got a 5xx, or no answer', value: failed, unit: '', atMost: 0 };
  yield { measure: 'Roll-overs', value: loads - 1, unit: '', atLeast: MINUTES / 2 };
  yield { measure: 'Median memory in the second quarter', value: quarter(1), unit: 'MiB' };
  yield {
    measure: 'In the last quarter',
    value: quarter(3),
    unit: 'MiB',
    atMost: 1.1 * quarter(1),
  };
}
