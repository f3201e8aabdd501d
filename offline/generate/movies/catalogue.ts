import { DAY, FIRST_RATING_YEAR, LAST_YEAR, startOfYear } from '../calendar.js';
import { FULL_SIZE } from '../dataset-size.js';
import type { Rng } from '../rng.js';
import { appealAt } from './popularity.js';
import { type Style, styleNear } from '../styles/style.js';
import { MOODS_PER_THEME, NICHE_COUNT, THEMES, themeOfNiche } from '../styles/themes.js';
import {
  inventPlace,
  inventTitle,
  LONGEST_SERIES,
  nameInventor,
  type TitleName,
} from './titles.js';

/** What the movies of one series have in common. */
interface Premise {
  readonly name: TitleName;
  readonly niche: number;
  /** A second audience, which also adds a genre and colours the genome row. */
  readonly sideNiche: number;
  readonly mood: number;
  readonly setting: string;
  readonly genres: readonly string[];
}

interface Instalment {
  readonly premise: Premise;
  readonly part: number;
  readonly year: number;
  readonly style: Style;
  /** Stars above or below the usual rating. */
  readonly quality: number;
}

export interface Movie extends Instalment {
  /** The position in the catalogue, which is in order of id. */
  index: number;
  id: number;
  readonly title: string;
  readonly releaseTime: number;
  readonly appeal: number;
  prequel?: Movie;
  sequel?: Movie;
}

const SEQUEL_SHARE = 0.12;
const OLDEST_YEAR = 1915;

export function createCatalogue(count: number, nicheStyles: readonly Style[], rng: Rng): Movie[] {
  const inventName = nameInventor(rng);
  const byRank: Movie[] = [];
  for (let rank = 1; rank <= count; rank++) {
    // From 1 for the best known movie down to 0 for the last of a full catalogue.
    const fame = 1 - Math.log(rank) / Math.log(Math.max(count, FULL_SIZE.movies));
    const prequel = pickPrequel(byRank, rng);
    const { premise, part, year, style, quality } = prequel
      ? continueSeries(prequel, rng)
      : startSeries(inventPremise(rank > count / 2, inventName, rng), fame, nicheStyles, rng);
    const movie: Movie = {
      index: 0,
      id: 0,
      premise,
      part,
      year,
      style,
      quality,
      title: inventTitle(premise.name, part, year, rng),
      releaseTime: startOfYear(year) + rng.below((year === LAST_YEAR ? 150 : 330) * DAY),
      appeal: appealAt(rank, count),
      prequel,
      sequel: undefined,
    };
    if (prequel) prequel.sequel = movie;
    byRank.push(movie);
  }
  return numberByArrival(byRank, rng);
}

/** Sometimes, a somewhat better known movie that can take a sequel. */
function pickPrequel(byRank: readonly Movie[], rng: Rng): Movie | undefined {
  if (byRank.length === 0 || !rng.chance(SEQUEL_SHARE)) return undefined;
  const movie = byRank[byRank.length - 1 - rng.below(byRank.length * 0.3)];
  const canContinue = !movie.sequel && movie.part < LONGEST_SERIES && movie.year <= LAST_YEAR - 4;
  return canContinue ? movie : undefined;
}

function inventPremise(
  isObscure: boolean,
  inventName: ReturnType<typeof nameInventor>,
  rng: Rng,
): Premise {
  const niche = rng.below(NICHE_COUNT);
  const sideNiche = rng.below(NICHE_COUNT);
  const mood = rng.below(MOODS_PER_THEME);
  const theme = THEMES[themeOfNiche(niche)];
  const genres = new Set(theme.genres.filter((_, position) => rng.chance([1, 0.5, 0.2][position])));
  if (rng.chance(0.35)) genres.add(THEMES[themeOfNiche(sideNiche)].genres[0]);
  const isUnlisted = isObscure && rng.chance(0.12);
  return {
    name: inventName(theme, mood),
    niche,
    sideNiche,
    mood,
    setting: inventPlace(rng),
    genres: isUnlisted ? [] : [...genres].sort(),
  };
}

function startSeries(
  premise: Premise,
  fame: number,
  nicheStyles: readonly Style[],
  rng: Rng,
): Instalment {
  const side = nicheStyles[premise.sideNiche];
  const blend = nicheStyles[premise.niche].map((value, axis) => 0.9 * value + 0.4 * side[axis]);
  // Well known movies cluster around the mid nineties; the obscure ones are mostly recent.
  const age = rng.chance(Math.min(0.9, 3 * fame))
    ? 30 * rng.logNormal(0.75 * (1 - fame) + 0.03) - 2
    : 15 * rng.logNormal(1) - 2;
  const year = LAST_YEAR - (Math.max(0, Math.floor(age)) % (LAST_YEAR - OLDEST_YEAR));
  // Flops lie further below the usual than masterpieces lie above it.
  const merit = rng.normal();
  const quality = 1.2 * (fame - 0.45) + merit * (merit < 0 ? 0.5 : 0.32) * (1 - 0.6 * fame);
  return { premise, part: 1, year, style: styleNear(blend, 0.8, rng), quality };
}

function continueSeries(prequel: Movie, rng: Rng): Instalment {
  return {
    premise: prequel.premise,
    part: prequel.part + 1,
    year: prequel.year + 1 + rng.below(4),
    style: styleNear(prequel.style, 0.95, rng),
    quality: prequel.quality - 0.15 + 0.2 * rng.normal(),
  };
}

/** Ids follow the order in which a site would have listed the movies, with widening gaps. */
function numberByArrival(movies: readonly Movie[], rng: Rng): Movie[] {
  const arrivals = movies.map((movie) => {
    const delay = (rng.uniform() * 30) / Math.log(3 + movie.appeal);
    return { movie, arrival: Math.max(movie.year, FIRST_RATING_YEAR) + delay };
  });
  let id = 0;
  return arrivals
    .sort((a, b) => a.arrival - b.arrival)
    .map(({ movie }, index) => {
      id += 1 + rng.below((10 * index) / movies.length);
      movie.index = index;
      movie.id = id;
      return movie;
    });
}
