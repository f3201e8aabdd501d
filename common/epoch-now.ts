/** The time in epoch seconds. */
export function epochNow(): number {
  return Math.floor(Date.now() / 1000);
}
