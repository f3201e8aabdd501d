/** One measurement, beside its target where it has one. */
export interface Figure {
  readonly measure: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** Yields its figures as it measures them. */
export type Suite = () => AsyncIterable<Figure>;

export function isMissed({ value, atMost = Infinity, atLeast = -Infinity }: Figure): boolean {
  return !(value <= atMost && value >= atLeast);
}

export function describeFigure(figure: Figure): string {
  const { measure, value, unit, atMost, atLeast } = figure;
  const short = (number: number): string => String(Number(number.toPrecision(4)));
  const bound = atMost ?? atLeast;
  const verdict =
    bound === undefined
      ? ''
      : `${atMost === undefined ? '≥' : '≤'} ${short(bound).padEnd(7)} ${isMissed(figure) ? 'MISSED' : 'met'}`;
  return `  ${measure.padEnd(66)} ${short(value).padStart(8)} ${unit.padEnd(10)} ${verdict}`.trimEnd();
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}
