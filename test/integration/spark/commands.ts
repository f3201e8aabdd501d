import { beforeAll, describe, expect, it, vi } from 'vitest';
import { ModelStore } from '../../../models/store/model-store.js';
import { files } from '../../support/cinema.js';
import { runsLong } from '../../support/long.js';
import { scratch } from '../../support/scratch.js';
import { startUsher, usher } from '../../support/usher.js';
import { remote, running } from './cluster.js';

const sparkFlags = () => [
  ...['--engine', 'spark', '--master', running.cluster.master],
  ...running.conf.flatMap((setting) => ['--conf', setting]),
];

/** Each starts an application of its own, so these come last, and end the shared one. */
export function commandTests() {
  describe('the usher command', () => {
    const data = scratch(files);
    const applications = async () => (await running.cluster.status()).activeapps.length;

    beforeAll(() => running.spark.close());

    it.runIf(runsLong)(
      'prints what DuckDB prints, from a metastore that another application filled',
      async () => {
        const report = ['report', 'movies-rated-per-year', '--data'];
        const { code, stdout, stderr } = await usher([...report, 'catalog:shop', ...sparkFlags()]);
        expect(stderr).toMatch(/^starting Spark .*\nmovies-rated-per-year .*\n$/);
        expect(code).toBe(0);
        expect(stdout).toBe((await usher([...report, `${remote.folder}/shop`])).stdout);
      },
    );

    it.runIf(runsLong)('cancels the job on Ctrl-C, and publishes nothing', async () => {
      const out = scratch();
      const training = startUsher(['train', '--data', data, '--out', out, ...sparkFlags()]);
      await training.printed('stderr', /starting Spark/);
      expect(await applications()).toBe(1);
      expect((await training.stop('SIGINT')).signal).toBe('SIGINT');
      await vi.waitFor(async () => expect(await applications()).toBe(0), {
        timeout: 120_000,
        interval: 200,
      });
      expect(await new ModelStore(out).hasModel()).toBe(false);
    });

    it("shows Spark's reason for not starting", async () => {
      const args = [
        'convert',
        '--data',
        data,
        '--out',
        scratch(),
        '--engine',
        'spark',
        '--master',
        'nonsense',
      ];
      const { code, stderr } = await usher(args);
      expect([code, stderr]).toEqual([
        1,
        expect.stringContaining('Master must either be yarn or start with'),
      ]);
    });
  });
}
