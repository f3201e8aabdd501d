import { compareText } from '../ids.js';
import { DAY } from '../trend/trend.js';
import { PlacementNames } from './recommendation-id.js';

export const MOST_DAYS = 366;
const MOST_PLACEMENTS = 500;
const MEASURES = ['shown', 'clicks', 'viewings', 'finished'] as const;

type Measure = (typeof MEASURES)[number];
type Counts = Record<Measure, number>;

export type PlacementCounts = Readonly<Counts> & { readonly placement: string };

export interface TakeUpReport {
  /** The one with the most viewings is first. */
  readonly placements: readonly PlacementCounts[];
  /** The same by day in UTC, as YYYY-MM-DD, oldest first. */
  readonly days?: readonly (PlacementCounts & { readonly day: string })[];
}

export type SavedTakeUp = readonly (readonly [day: number, counts: PlacementCounts])[];

const none = (): Counts => ({ shown: 0, clicks: 0, viewings: 0, finished: 0 });

/** Counts by day and placement. */
export class TakeUp {
  private readonly days = new Map<number, Map<string, Counts>>();
  private readonly names = new PlacementNames(MOST_PLACEMENTS);

  constructor(saved: SavedTakeUp = []) {
    for (const [day, counts] of saved)
      for (const measure of MEASURES)
        this.add(day * DAY, counts.placement, measure, counts[measure]);
  }

  add(time: number, given: string, measure: Measure, amount: number): void {
    const [day, placement] = [Math.floor(time / DAY), this.names.of(given)];
    const placements = this.days.get(day) ?? new Map<string, Counts>();
    const counts = placements.get(placement) ?? none();
    counts[measure] += amount;
    this.days.set(day, placements.set(placement, counts));
  }

  /** Today and the days before it. */
  saved(now: number, days = MOST_DAYS): SavedTakeUp {
    return [...this.days]
      .filter(([day]) => day > Math.floor(now / DAY) - days)
      .sort(([a], [b]) => a - b)
      .flatMap(([day, placements]) =>
        Array.from(placements, ([placement, counts]) => [day, { placement, ...counts }] as const),
      )
      .filter(([, counts]) => MEASURES.some((measure) => counts[measure] > 0));
  }

  report(now: number, { days, daily }: { days: number; daily?: boolean }): TakeUpReport {
    const [rows, sums] = [this.saved(now, days), new Map<string, Counts>()];
    for (const [, counts] of rows) {
      const sum = sums.get(counts.placement) ?? none();
      for (const measure of MEASURES) sum[measure] += counts[measure];
      sums.set(counts.placement, sum);
    }
    return {
      placements: Array.from(sums, ([placement, counts]) => ({ placement, ...counts })).sort(
        (a, b) => b.viewings - a.viewings || compareText(a.placement, b.placement),
      ),
      ...(daily && {
        days: rows.map(([day, counts]) => ({
          day: new Date(1000 * day * DAY).toISOString().slice(0, 10),
          ...counts,
        })),
      }),
    };
  }
}
