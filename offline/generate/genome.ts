import type { Movie } from './catalogue.js';
import type { Dice } from './dice.js';
import { affinity, randomStyle, type Style, styleNear } from './style.js';
import { themeOfNiche, TOPICS_PER_THEME } from './themes.js';
import { GENOME_TAGS, type GenomeTag } from './vocabulary.js';

/** How one tag's log-odds of relevance respond to a movie. */
interface TagResponse {
  readonly tag: GenomeTag;
  readonly base: number;
  readonly style: Style;
  readonly quirks: Float64Array;
  readonly perStar: number;
}

/** Traits that no rating reveals. They give the genome its slowly decaying spectrum. */
const QUIRK_SPREADS = Float64Array.from({ length: 40 }, (_, quirk) => 0.42 * (quirk + 1) ** -0.65);
const STYLE_WEIGHT = 2.1;
const NOISE = 0.5;
/** Relevance comes in these steps, and is never below one of them. */
const STEP = 0.00025;

/** Returns a function that gives a movie's relevance to each of the genome's tags. */
export function genomeScorer(
  nicheStyles: readonly Style[],
  dice: Dice,
): (movie: Movie) => number[] {
  const responses = GENOME_TAGS.map((tag) => createResponse(tag, nicheStyles, dice));
  return (movie) => {
    const quirks = QUIRK_SPREADS.map((spread) => spread * dice.normal());
    // Some movies draw more of every tag, whatever their quality.
    const richness = 0.22 * dice.normal();
    return responses.map((response) => {
      const logOdds =
        response.base +
        richness +
        subjectMatch(response.tag, movie) +
        STYLE_WEIGHT * affinity(response.style, movie.style) +
        affinity(response.quirks, quirks) +
        response.perStar * movie.quality +
        NOISE * dice.normal();
      return Math.max(1, Math.round(1 / (1 + Math.exp(-logOdds)) / STEP)) * STEP;
    });
  };
}

function createResponse(tag: GenomeTag, nicheStyles: readonly Style[], dice: Dice): TagResponse {
  const { theme, niche, mood, sentiment } = tag;
  const home = niche ?? (theme === undefined ? undefined : theme * TOPICS_PER_THEME);
  const isNarrow = mood !== undefined;
  return {
    tag,
    base: isNarrow
      ? -3.25 + 0.95 * dice.normal()
      : (theme === undefined ? -1.1 : -2.3) + 0.5 * dice.normal(),
    style: home === undefined ? randomStyle(dice) : styleNear(nicheStyles[home], 0.7, dice),
    quirks: QUIRK_SPREADS.map(() => dice.normal()),
    perStar: sentiment ? 1.6 * sentiment : 0.3 + 0.4 * dice.normal(),
  };
}

/** The log-odds that a tag gains by naming what the movie is about. */
function subjectMatch(tag: GenomeTag, { premise }: Movie): number {
  if (tag.theme === undefined) return 0;
  const moodMatch = tag.mood === premise.mood && tag.niche === premise.niche ? 1.8 : 0;
  return moodMatch + nicheMatch(tag, premise.niche) + 0.55 * nicheMatch(tag, premise.sideNiche);
}

function nicheMatch(tag: GenomeTag, niche: number): number {
  if (tag.theme !== themeOfNiche(niche)) return 0;
  if (tag.niche === undefined) return 3.2;
  if (tag.niche !== niche) return 0.6;
  return tag.mood === undefined ? 4 : 2.4;
}
