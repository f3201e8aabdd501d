/** The guard found the new model clearly worse than the current one, and did not publish it. */
export class HeldBackError extends Error {
  override readonly name = 'HeldBackError';
}
