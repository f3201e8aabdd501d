/** Tests that take minutes, and repeat on large data what others show on small. `make test-long` runs them. */
export const runsLong = Boolean(process.env.USHER_TEST_LONG);
