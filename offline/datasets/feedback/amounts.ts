import { headerKey } from '../../../common/split-table.js';
import type { ReadContext } from '../read-context.js';
import { HEADERS } from '../sniffer/headers.js';
import { PURCHASES } from './event-names.js';
import { type Ask, type Hints, type Meaning, textSql } from './meaning.js';

/** How much there was of each watch. `unit` says in words how the numbers were read. */
export type Amount = Pick<Meaning, 'share' | 'length' | 'views'> & { readonly unit?: string };

/** Up to this share of the numbers may overshoot their top, as a replay's do. */
const OVERSHOOTING = 0.05;

interface Spread {
  readonly most: number | null;
  readonly least: number | null;
  /** The shares of the numbers that lie above 1.5, 10 and 150. */
  readonly overOne: number;
  readonly overTen: number;
  readonly overHundred: number;
}

async function spreadOf(ask: Ask, column: string, where: string): Promise<Spread> {
  const over = (bound: number): string => `avg(if(${column} > ${bound}, 1, 0))`;
  const [spread] = await ask<Spread>(
    `SELECT max(${column}) AS most, min(${column}) AS least, ${over(1.5)} AS overOne, ${over(10)} AS overTen, ${over(150)} AS overHundred
     FROM file WHERE ${column} IS NOT NULL AND ${where}`,
  );
  return spread;
}

const asShare = (column: string, top: number): Amount => ({
  share: `${column} / ${top}`,
  unit: `a share of ${top}`,
});
const asLength = (column: string): Amount => ({ length: column, unit: 'a length' });

/** From the column `progress` or `duration`. */
export async function measuredAmount(ask: Ask, column: string, where = 'true'): Promise<Amount> {
  const { most, overTen, overHundred } = await spreadOf(ask, column, where);
  if (most === null) return {};
  if (column === 'duration' || overHundred >= OVERSHOOTING) return asLength(column);
  return asShare(column, overTen < OVERSHOOTING ? 1 : 100);
}

/** From the column that all kinds of events share. A number there may as well be a price or a filler. */
export async function sharedAmount(
  ask: Ask,
  isWatch: string,
  { label, valueName = '' }: Hints,
  { progress }: ReadContext,
): Promise<Amount> {
  if (HEADERS.count.includes(headerKey(valueName)))
    return { views: 'coalesce(rating, 1)', unit: 'a count' };
  const column = `if(lower(event) IN (${PURCHASES.map(textSql).join(', ')}), NULL, rating)`;
  const { most, least, overOne, overTen, overHundred } = await spreadOf(ask, column, isWatch);
  if (most === null || most === least) return {};
  if (overOne < OVERSHOOTING) return asShare(column, 1);
  if (overHundred >= OVERSHOOTING) return asLength(column);
  if (most >= 50 && overTen >= 0.5) return asShare(column, 100);
  progress.warn(
    `${label}: the watches have numbers from ${least} to ${most} in the column "${valueName}", which are left unused. If they say how much was watched, give them a column called progress or duration.`,
  );
  return {};
}
