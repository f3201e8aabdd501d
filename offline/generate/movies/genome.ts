import type { Movie } from './catalogue.js';
import type { Rng } from '../rng.js';
import { affinity, randomStyle, type Style, styleNear } from '../styles/style.js';
import { themeOfNiche, TOPICS_PER_THEME } from '../styles/themes.js';
import { GENOME_TAGS, type GenomeTag } from '../styles/vocabulary.js';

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
export function genomeScorer(nicheStyles: readonly Style[], rng: Rng): (movie: Movie) => number[] {
  const responses = GENOME_TAGS.map((tag) => createResponse(tag, nicheStyles, rng));
  return (movie) => {
    const quirks = QUIRK_SPREADS.map((spread) => spread * rng.normal());
    // Some movies draw more of every tag, whatever their quality.
    const richness = 0.22 * rng.normal();
    return responses.map((response) => {
      const logOdds =
        response.base +
        richness +
        subjectMatch(response.tag, movie) +
        STYLE_WEIGHT * affinity(response.style, movie.style) +
        affinity(response.quirks, quirks) +
        response.perStar * movie.quality +
        NOISE * rng.normal();
      return Math.max(1, Math.round(1 / (1 + Math.exp(-logOdds)) / STEP)) * STEP;
    });
  };
}

function createResponse(tag: GenomeTag, nicheStyles: readonly Style[], rng: Rng): TagResponse {
  const { theme, niche, mood, sentiment } = tag;
  const home = niche ?? (theme === undefined ? undefined : theme * TOPICS_PER_THEME);
  const isNarrow = mood !== undefined;
  return {
    tag,
    base: isNarrow
      ? -3.25 + 0.95 * rng.normal()
      : (theme === undefined ? -1.1 : -2.3) + 0.5 * rng.normal(),
    style: home === undefined ? randomStyle(rng) : styleNear(nicheStyles[home], 0.7, rng),
    quirks: QUIRK_SPREADS.map(() => rng.normal()),
    perStar: sentiment ? 1.6 * sentiment : 0.3 + 0.4 * rng.normal(),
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
