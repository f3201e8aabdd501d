import { expect } from 'vitest';
import { factsOf } from './plain-facts.js';
import { plainRatingsReports } from './plain-ratings-reports.js';
import { plainTagReports } from './plain-tag-reports.js';
import type { Shop } from './video-shop.js';

export const plainReports = { ...plainRatingsReports, ...plainTagReports };

/** Expects the rows, columns and order of the plain computation, with numbers within 1e-9. */
export function expectPlain(
  rows: readonly object[],
  name: string,
  shop: Shop,
  given: Record<string, string> = {},
) {
  const expected = plainReports[name](factsOf(shop), given);
  const close = (value: unknown) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);
  expect(rows.map(Object.entries), `${name} ${JSON.stringify(given)}`).toEqual(
    expected.map((row) => Object.entries(row).map(([key, value]) => [key, close(value)])),
  );
}
