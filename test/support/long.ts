/** Whether to run the tests that are too slow for `.ci/run`. `make test-long` sets it. */
export const runsLong = Boolean(process.env.USHER_TEST_LONG);
