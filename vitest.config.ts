import { defineConfig } from 'vitest/config';
import { compiledSource } from './test/support/runner/compiled-source.js';
import { slowFirst } from './test/support/runner/slow-first.js';

export default defineConfig({
  plugins: [compiledSource()],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/integration/**'],
    globalSetup: ['test/support/runner/shared-folder.ts'],
    setupFiles: ['test/support/runner/set-up-file.ts'],
    // Loading the source anew for each file would take a sixth of the time.
    isolate: false,
    // Vitest would leave one core idle.
    maxWorkers: '100%',
    sequence: {
      sequencer: slowFirst(
        '/best-real-data.test.ts',
        '/ratings/events.test.ts',
        '/models/contract.test.ts',
      ),
    },
    // Generous, because they only catch hangs: speed is measured in bench/.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
