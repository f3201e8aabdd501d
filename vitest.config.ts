import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/integration/**'],
    globalSetup: ['test/support/shared-folder.ts'],
    setupFiles: ['test/support/seed-properties.ts'],
    // Vitest would leave one core idle.
    maxWorkers: '100%',
    // Generous, because they only catch hangs: speed is measured in bench/.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
