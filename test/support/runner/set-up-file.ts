import fc from 'fast-check';
import { afterAll, inject } from 'vitest';
import { cleanUpFile } from '../after-file.js';

fc.configureGlobal({ seed: Number(process.env.USHER_TEST_SEED ?? 1) });
process.env.USHER_CACHE = `${inject('sharedFolder')}/cache`;
afterAll(cleanUpFile);
