import type { Movie } from '../movies/catalogue.js';
import type { Rng } from '../rng.js';
import { THEMES, themeOfNiche, TOPICS_PER_THEME } from '../styles/themes.js';
import { capitalise } from '../movies/titles.js';
import { COMPLAINTS, PRAISE, REMARKS } from '../styles/vocabulary.js';

const QUALIFIERS =
  `great, good, too much, more, not enough, bad, unexpected, best, so-so, the usual,
  old-school, modern, subtle, over the top, realistic, confusing, fun, sad, needless, surprising,
  understated, stylish, dated, convincing, silly, serious, brief, constant, odd, brilliant`.split(
    /,\s+/,
  );

/** The distinct tags that a user who gave these stars puts on a movie. */
export function chooseTags(movie: Movie, stars: number, count: number, rng: Rng): Set<string> {
  const tags = new Set<string>();
  while (tags.size < count) {
    const tag = rng.chance(0.2) ? verdict(stars, rng) : description(movie, rng);
    tags.add(rng.chance(0.06) ? capitalise(tag) : tag);
  }
  return tags;
}

function verdict(stars: number, rng: Rng): string {
  const verdicts = stars + 0.5 * rng.normal() > 3.1 ? PRAISE : COMPLAINTS;
  return verdicts[rng.zipf(verdicts.length)];
}

function description({ premise, year }: Movie, rng: Rng): string {
  const niche = rng.chance(0.8) ? premise.niche : premise.sideNiche;
  const { labels, topics, moods } = THEMES[themeOfNiche(niche)];
  const topic = topics[niche % TOPICS_PER_THEME];
  const kind = rng.uniform();
  if (kind < 0.3) return labels[rng.zipf(labels.length)];
  if (kind < 0.5) return topic;
  if (kind < 0.6) return `${moods[premise.mood]} ${topic}`;
  if (kind < 0.68) return moods[premise.mood];
  if (kind < 0.75) return REMARKS[rng.zipf(REMARKS.length)];
  if (kind < 0.78) return `${year - (year % 10)}s`;
  // The rest is the long tail: words that few people or few movies share.
  if (kind < 0.84) return `set in ${premise.setting}`;
  if (kind < 0.87) return `${topic} in ${premise.setting}`;
  const subject = rng.chance(0.5) ? topic : `${rng.pick(moods)} ${topic}`;
  return `${QUALIFIERS[rng.zipf(QUALIFIERS.length)]} ${subject}`;
}
