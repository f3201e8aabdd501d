const MOST_STEPS = 8;

/**
 * Maximises a score that has one peak over a positive setting. From `start` it walks uphill by
 * `factor`, and then takes the top of the parabola through the best point and its neighbours, which
 * evens out some of the noise of a small validation set.
 */
export async function lineSearch(
  start: number,
  factor: number,
  scoreOf: (value: number) => Promise<number>,
): Promise<number> {
  const scores = new Map<number, number>();
  const scoreAt = async (step: number): Promise<number> => {
    const score = scores.get(step) ?? (await scoreOf(start * factor ** step));
    scores.set(step, score);
    return score;
  };
  let step = 0;
  while (Math.abs(step) < MOST_STEPS) {
    const [here, above] = [await scoreAt(step), await scoreAt(step + 1)];
    if (above > here) {
      step++;
      continue;
    }
    const below = await scoreAt(step - 1);
    if (below > here) {
      step--;
      continue;
    }
    const bend = 2 * here - above - below;
    if (bend > 0) step += (above - below) / (2 * bend);
    break;
  }
  return Number((start * factor ** step).toPrecision(3));
}
