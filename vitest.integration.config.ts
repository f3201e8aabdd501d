import { delimiter, join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import unit from './vitest.config.js';

/** Where test/integration/components/install.sh puts programs. */
const components = join(import.meta.dirname, 'var/components/bin');

/** Spark's tests take about as long as all the others together, so they start first. */
class SparkFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isSpark = ({ moduleId }: TestSpecification) => Number(moduleId.endsWith('spark.test.ts'));
    return (await super.sort(files)).sort((a, b) => isSpark(b) - isSpark(a));
  }
}

export default defineConfig({
  test: {
    ...unit.test,
    include: ['test/integration/**/*.test.ts'],
    exclude: [],
    isolate: true,
    // Spark beside one other file, since each starts servers and puts them under load.
    maxWorkers: 2,
    sequence: { sequencer: SparkFirst },
    testTimeout: 400_000,
    hookTimeout: 900_000,
    env: { PATH: [components, process.env.PATH].join(delimiter) },
  },
});
