import { delimiter, join } from 'node:path';
import { defineConfig } from 'vitest/config';
import unit from './vitest.config.js';

/** Where test/integration/components/install.sh puts programs. */
const components = join(import.meta.dirname, 'var/components/bin');

export default defineConfig({
  test: {
    ...unit.test,
    include: ['test/integration/**/*.test.ts'],
    exclude: [],
    // Each file starts servers and puts them under load.
    fileParallelism: false,
    env: { PATH: [components, process.env.PATH].join(delimiter) },
  },
});
