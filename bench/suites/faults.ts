import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { seededRandom } from '../../common/random.js';
import { Ledger } from '../faults/ledger.js';
import { SmallDisk } from '../faults/small-disk.js';
import type { Figure } from '../support/figures.js';
import { type Command, Installation } from '../support/installation.js';
import { type Postgres, startPostgres } from '../support/postgres.js';
import { type S3Fault, startS3 } from '../support/s3-server.js';

const FAULTS_PER_LOG = Number(process.env.USHER_BENCH_FAULTS ?? 1000) / 2;
const SEED = Number(process.env.USHER_TEST_SEED ?? 1);
const QUICK = ['--no-tune', '--no-reports', '--rank=4', '--keep=3', '--algorithms=als,popular'];
const TRAINER_REST_MS = 2000;
const S3_FAULTS: readonly S3Fault[] = ['error', 'cut', 'lost answer'];

/** Seeded faults under writes and reads, on both logs at once. Each has two replicas and a store on S3. */
export async function* faults(): AsyncIterable<Figure> {
  if (process.getuid?.() !== 0)
    throw new Error('The faults suite needs root, to mount a disk that it can fill.');
  using sqliteDisk = new SmallDisk(48);
  using postgresDisk = new SmallDisk(160);
  const postgres = await startPostgres(
    ['max_wal_size=32MB', 'min_wal_size=32MB'],
    postgresDisk.path,
  );
  try {
    const outcomes = await Promise.allSettled([
      endure('SQLite', join(sqliteDisk.path, 'ratings.db'), sqliteDisk),
      endure('PostgreSQL', await postgres.newDatabase(), postgresDisk, postgres),
    ]);
    for (const outcome of outcomes) if (outcome.status === 'fulfilled') yield* outcome.value;
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  } finally {
    await postgres.remove();
  }
}

async function endure(
  name: string,
  log: string,
  disk: SmallDisk,
  postgres?: Postgres,
): Promise<Figure[]> {
  const [random, others] = [0, 1].map((stream) =>
    seededRandom(4 * SEED + 2 * stream + Number(Boolean(postgres))),
  );
  const awhile = (most: number): Promise<void> => setTimeout(most * random());
  await using s3 = await startS3();
  await using usher = new Installation(s3, log);
  await usher.start(0.0003, 2, ...QUICK);
  const ledger = new Ledger(usher, others);

  // A trainer is mostly at work, so that every kind of fault also meets one.
  let [isTraining, published] = [true, 0];
  let trainer!: Command;
  let onUpload = (): void => undefined;
  let spoil = (): S3Fault | undefined => undefined;
  s3.faultFor = ({ method, url }) => {
    if (method === 'PUT' && url?.includes('/versions/')) onUpload();
    return spoil();
  };
  const training = (async () => {
    while (isTraining) {
      await (trainer = usher.train(...QUICK)).ended;
      published += Number(trainer.exitCode === 0);
      await setTimeout(TRAINER_REST_MS);
    }
  })();

  // Each says whether it struck. The number is how often it is drawn.
  const kinds: Record<string, [number, () => Promise<boolean>]> = {
    'kills of a service': [
      2,
      async () => {
        const replica = usher.replicas[Math.floor(2 * random())];
        const struck = await replica.command.kill();
        if (!struck)
          throw new Error(`A service ended by itself:\n${[...usher.lines].slice(-5).join('\n')}`);
        await replica.start();
        return struck;
      },
    ],
    'kills of a compaction': [
      2,
      async () => {
        const compaction = usher.run(['log', 'compact', '--ratings-log', log]);
        await Promise.race([awhile(1500), compaction.ended]);
        return compaction.kill();
      },
    ],
    'kills of the trainer': [0.6, () => trainer.kill()],
    'kills of the trainer while it uploads': [
      0.15,
      async () => {
        await Promise.race([
          new Promise<void>((resolve) => (onUpload = resolve)),
          setTimeout(5000),
        ]);
        await awhile(100);
        return trainer.kill();
      },
    ],
    'full disks': [
      3,
      async () => {
        await disk.whileFull(() => awhile(400));
        // PostgreSQL may have stopped over it.
        await postgres?.start();
        return true;
      },
    ],
    'spells of S3 errors': [
      6,
      async () => {
        let spoilt = 0;
        spoil = () => (others() < 0.7 ? S3_FAULTS[spoilt++ % S3_FAULTS.length] : undefined);
        await setTimeout(100 + 500 * random());
        spoil = () => undefined;
        return spoilt > 0;
      },
    ],
    ...(postgres && {
      'database restarts': [
        2.5,
        async () => {
          await postgres.stop();
          await awhile(200);
          await postgres.start();
          return true;
        },
      ],
    }),
  };
  const struck = new Map(Object.keys(kinds).map((kind) => [kind, 0]));
  const total = Object.values(kinds).reduce((sum, [weight]) => sum + weight, 0);
  try {
    for (let done = 0, tries = 0; done < FAULTS_PER_LOG && tries < 5 * FAULTS_PER_LOG; tries++) {
      let left = total * random();
      const [kind, [, strike]] =
        Object.entries(kinds).find(([, [weight]]) => (left -= weight) < 0) ??
        Object.entries(kinds)[0];
      if (!(await strike())) continue;
      struck.set(kind, (struck.get(kind) ?? 0) + 1);
      done++;
      await awhile(100);
    }
  } finally {
    isTraining = false;
    await Promise.all([training, ledger.stop()]);
  }

  const last = usher.train(...QUICK);
  await last.ended;
  const { lost, doubled, disagreeing } = await ledger.audit();
  const damaged = [...usher.lines].filter((line) => /damaged|model refused/.test(line));
  if (damaged.length > 0) console.error(damaged.slice(0, 3).join('\n'));
  const figure = (measure: string, value: number, bound?: Partial<Figure>): Figure => ({
    measure: `${name}: ${measure}`,
    value,
    unit: '',
    ...bound,
  });
  const none = { atMost: 0 };
  return [
    figure(
      'faults that struck',
      [...struck.values()].reduce((sum, count) => sum + count),
      { atLeast: FAULTS_PER_LOG },
    ),
    ...Array.from(struck, ([kind, count]) => figure(kind, count)),
    figure(
      'log lines about a full disk',
      [...usher.lines].filter((line) => /disk is full|No space left/.test(line)).length,
      { atLeast: 1 },
    ),
    figure('entries acknowledged', ledger.entries, { atLeast: 1 }),
    figure('users erased', ledger.erasedCount, { atLeast: 1 }),
    figure('models published meanwhile', published, { atLeast: 1 }),
    figure('acknowledged entries lost', lost + ledger.wrong.missing, none),
    figure('entries doubled', doubled, none),
    figure('answers that showed an erased user', ledger.wrong.returned, none),
    figure('times that the current model was not whole', damaged.length, none),
    figure('exit code of a training afterwards', last.exitCode ?? 1, none),
    figure('replicas that disagree at the end', disagreeing, none),
  ];
}
