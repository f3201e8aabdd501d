import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cpuQuota } from '../../common/cores.js';
import { type Progress, silentProgress } from '../../common/progress.js';
import { openLog } from '../../services/ratings/open-log.js';
import { files } from '../support/cinema.js';
import { indexes } from '../support/numbers.js';
import { scratch } from '../support/scratch.js';
import { open, publishModel, train } from '../support/trained.js';
import { startUsher, usher } from '../support/usher.js';

const data = scratch(files);
/** Root may write anywhere, unless it gives that right up. */
const WITHOUT_OVERRIDE =
  process.getuid?.() === 0
    ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override']
    : [];

function readOnly(folder: string) {
  chmodSync(folder, 0o555);
  onTestFinished(() => chmodSync(folder, 0o755));
}

describe('a folder that cannot be written', () => {
  it('stops a rollback with exit 2 and the cause', async () => {
    const store = await publishModel(files, await train(files));
    readOnly(store);
    const { code, stderr } = await startUsher(
      ['models', 'rollback', '--model', store],
      {},
      WITHOUT_OVERRIDE,
    ).ended;
    expect([code, stderr]).toEqual([2, expect.stringMatching(/Cannot write to .*EACCES/)]);
  });

  it('may hold the log that training reads, which is not compacted there', async () => {
    const [folder, out] = [scratch(), scratch()];
    const file = join(folder, 'ratings.db');
    const log = await openLog(file);
    await log.append([{ type: 'rate', userId: 'late', movieId: 1, value: 4 }]);
    await log.close();
    readOnly(folder);
    const run = (...flags: string[]) =>
      startUsher([...flags, '--ratings-log', file], {}, WITHOUT_OVERRIDE).ended;
    const { code, stderr } = await run(
      'train',
      '--data',
      data,
      '--out',
      out,
      '--algorithms=popular',
      '--no-reports',
    );
    expect(code, stderr).toBe(0);
    expect((await open(out)).hasUser('late')).toBe(true);
    expect(await run('log', 'compact')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('readonly'),
    });
    expect(readdirSync(folder)).toEqual(['ratings.db']);
  });
});

it('takes ~ for the home folder, where the shell has not', async () => {
  const HOME = scratch();
  expect((await usher(['convert', '--data', data, '--out=~/conv'], { HOME })).code).toBe(0);
  expect(existsSync(join(HOME, 'conv/ratings.parquet'))).toBe(true);
  expect(
    (await usher(['report', 'movie-averages'], { HOME, USHER_REPORT_DATA: '~/conv' })).code,
  ).toBe(0);
});

it.each(['', 'A title\n'])(
  'works within the least memory limit, on a larger file that starts with %j',
  async (title) => {
    const rows = indexes(1000)
      .map((movie) => `USER,${movie},${1 + (movie % 5)},${1e9 + movie}\n`)
      .join('');
    const large = scratch({
      'ratings.csv': `${title}userId,movieId,rating,timestamp\n${indexes(2000)
        .map((user) => rows.replaceAll('USER', `${user}`))
        .join('')}`,
    });
    const { code, stderr, stdout } = await usher([
      'convert',
      '--data',
      large,
      '--out',
      scratch(),
      '--memory-limit',
      '64MB',
      '--threads',
      '8',
    ]);
    expect(code, stderr).toBe(0);
    expect(stdout).toContain('ratings (2,000,000)');
  },
);

it.each([
  ['20.18.3', 2, 'Usher needs Node 20.19'],
  ['21.7.3', 2, 'This is Node 21.7.3'],
  ['22.1.0', 2, 'This is Node 22.1.0'],
  ['22.2.0', 0, /^$/],
  ['27.0.0', 0, 'may not work'],
])('on Node %s exits with %i', async (version, code, message) => {
  const preload = join(
    scratch({
      'as.cjs': `Object.defineProperty(process.versions, 'node', { value: '${version}' });`,
    }),
    'as.cjs',
  );
  const result = await startUsher(['models', '--help'], { NODE_OPTIONS: `--require ${preload}` })
    .ended;
  expect(result.code).toBe(code);
  expect(result.stderr).toMatch(message);
});

it.each([
  [1.5, { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '150000 100000\n' }],
  [
    2,
    {
      'proc/self/cgroup': '0::/pod/own\n',
      'sys/fs/cgroup/pod/cpu.max': '200000 100000\n',
      'sys/fs/cgroup/pod/own/cpu.max': 'max 100000\n',
    },
  ],
  [
    0.5,
    {
      'proc/self/cgroup': '5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n',
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    },
  ],
  [
    Infinity,
    {
      'proc/self/cgroup': '4:cpu:/\n',
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    },
  ],
  [Infinity, {}],
])('reads a quota of %f cores', (cores, tree) => {
  expect(cpuQuota(scratch(tree))).toBe(cores);
});

it('gives the real error, and lives, when training fails while a graph is being built', async () => {
  const many = scratch({
    ...files,
    'ratings.csv': `userId,movieId,rating\n${indexes(40_000)
      .map((at) => `${at >> 2},${1 + (Math.floor(at ** 1.7) % 90)},5\n`)
      .join('')}`,
  });
  for (const wait of [0, 60, 120, 180]) {
    const progress: Progress = {
      ...silentProgress,
      async stage(name, work) {
        if (name === 'trend')
          throw await new Promise((resolve) => setTimeout(resolve, wait, new Error('out of luck')));
        return silentProgress.stage(name, work);
      },
    };
    await expect(train(many, { progress })).rejects.toThrow('out of luck');
  }
});
