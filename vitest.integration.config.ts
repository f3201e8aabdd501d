import { delimiter, join } from 'node:path';
import { defineConfig } from 'vitest/config';
import unit from './vitest.config.js';

/** Where test/integration/components/install.sh puts programs. */
const components = join(import.meta.dirname, 'var/components/bin');

/** These spend their time in compilers and the JVM, and wait on no service's clock. */
const SIDE_BY_SIDE = ['test/integration/{spark,package,explorer}/**/*.test.ts'];

const shared = { ...unit.test, env: { PATH: [components, process.env.PATH].join(delimiter) } };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: 'alone',
          include: ['test/integration/**/*.test.ts'],
          exclude: SIDE_BY_SIDE,
          // Each file starts servers and puts them under load.
          maxWorkers: 1,
          sequence: { groupOrder: 1 },
        },
      },
      {
        test: {
          ...shared,
          name: 'side by side',
          include: SIDE_BY_SIDE,
          exclude: [],
          sequence: { groupOrder: 2 },
        },
      },
    ],
  },
});
