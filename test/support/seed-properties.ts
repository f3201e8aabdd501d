import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.USHER_TEST_SEED ?? 1) });
