/** Times are epoch seconds. */
export const HOUR = 3600;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
export const YEAR = 365.25 * DAY;

export const FIRST_RATING_YEAR = 1995;
export const LAST_YEAR = 2023;
export const OPENING_TIME = Date.UTC(FIRST_RATING_YEAR, 0, 9) / 1000;
export const CLOSING_TIME = Date.UTC(LAST_YEAR, 6, 20) / 1000;

export function startOfYear(year: number): number {
  return Date.UTC(year, 0, 1) / 1000;
}

/** Counted from the opening, and negative before it. */
export function weekOf(time: number): number {
  return Math.floor((time - OPENING_TIME) / WEEK);
}
