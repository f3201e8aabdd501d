import { z } from 'zod';

const UNIT_MS: Readonly<Record<string, number>> = { s: 1e3, m: 6e4, h: 3.6e6, d: 8.64e7 };

export const duration = z
  .string()
  .regex(/^\d{1,6}(\.\d+)?[smhd]$/, 'Expected a time such as 90s, 30m, 24h or 7d');

/** Of a text that `duration` has accepted. */
export function millisecondsOf(text: string): number {
  return parseFloat(text) * UNIT_MS[text.slice(-1)];
}
