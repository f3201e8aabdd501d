// What a streaming service adds to a catalogue: ages, windows and series.
import type { Window } from '../../../models/catalogue/availability.js';
import { DAY } from '../calendar.js';
import type { Rng } from '../rng.js';
import type { Movie } from './catalogue.js';
import { inventPlace } from './titles.js';

const AGES = [0, 7, 13, 17];
/** The place in `AGES` from which a genre's movies are drawn. The last that a movie has counts. */
const LEAST_AGE = Object.entries({
  Action: 1,
  Thriller: 2,
  Crime: 2,
  War: 2,
  Children: -1,
  Horror: 3,
});
const REGIONS = ['US', 'GB', 'DE', 'FR', 'JP'];
const SHARES = { windowed: 0.08, series: 0.04 };

export interface Episode {
  readonly id: number;
  readonly series: Movie;
  readonly season: number;
  readonly episode: number;
  readonly title: string;
}

export function inventAge({ premise: { genres } }: Movie, rng: Rng): number {
  const least = LEAST_AGE.findLast(([genre]) => genres.includes(genre))?.[1] ?? 0;
  return AGES[least < 0 ? rng.below(2) : least + rng.below(AGES.length - least)];
}

/** Most movies have none. The others have lately come, are still to come, have left, or are in some regions only. */
export function inventWindows(today: number, rng: Rng): Window[] {
  if (!rng.chance(SHARES.windowed)) return [];
  const days = (most: number): number => DAY * (1 + rng.below(most));
  const lately = { from: today - days(25), until: today + 30 * DAY + days(300) };
  return [
    rng.pick([
      lately,
      lately,
      { from: today + days(60) },
      { until: today - days(60) },
      { regions: [rng.pick(REGIONS)] },
    ]),
  ];
}

/** Makes series of some movies that have no sequels. The episodes' ids follow all the movies'. */
export function inventEpisodes(movies: readonly Movie[], rng: Rng): Episode[] {
  let id = movies.at(-1)?.id ?? 0;
  const allSeries = movies.filter(
    ({ prequel, sequel }) => !prequel && !sequel && rng.chance(SHARES.series),
  );
  return allSeries.flatMap((series) => {
    const [seasons, perSeason] = [1 + rng.below(3), 4 + rng.below(5)];
    return Array.from({ length: seasons * perSeason }, (_, at) => ({
      id: ++id,
      series,
      season: 1 + Math.floor(at / perSeason),
      episode: 1 + (at % perSeason),
      title: `${rng.pick(['The Road to', 'Night in', 'News from', 'Leaving'])} ${inventPlace(rng)}`,
    }));
  });
}
