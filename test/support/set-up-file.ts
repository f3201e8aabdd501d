import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUpFile } from './after-file.js';

fc.configureGlobal({ seed: Number(process.env.USHER_TEST_SEED ?? 1) });
afterAll(cleanUpFile);
