import { delimiter, join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { slowFirst } from './test/support/runner/slow-first.js';
import unit from './vitest.config.js';

/** Where test/integration/components/install.sh puts programs. */
const components = join(import.meta.dirname, 'var/components/bin');

export default defineConfig({
  ...unit,
  test: {
    ...unit.test,
    include: ['test/integration/**/*.test.ts'],
    exclude: [],
    isolate: true,
    // Spark beside one other file, since each starts servers and puts them under load.
    maxWorkers: 2,
    sequence: {
      sequencer: slowFirst(
        '/spark.test.ts',
        '/image.test.ts',
        '/install.test.ts',
        '/readme.test.ts',
        '/openapi.test.ts',
      ),
    },
    testTimeout: 900_000,
    hookTimeout: 900_000,
    env: { PATH: [components, process.env.PATH].join(delimiter) },
  },
});
