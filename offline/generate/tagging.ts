import type { Movie } from './catalogue.js';
import type { Dice } from './dice.js';
import { THEMES, themeOfNiche, TOPICS_PER_THEME } from './themes.js';
import { capitalise } from './titles.js';
import { COMPLAINTS, PRAISE, REMARKS } from './vocabulary.js';

const QUALIFIERS =
  `great, good, too much, more, not enough, bad, unexpected, best, so-so, the usual,
  old-school, modern, subtle, over the top, realistic, confusing, fun, sad, needless, surprising,
  understated, stylish, dated, convincing, silly, serious, brief, constant, odd, brilliant`.split(
    /,\s+/,
  );

/** The distinct tags that a user who gave these stars puts on a movie. */
export function chooseTags(movie: Movie, stars: number, count: number, dice: Dice): Set<string> {
  const tags = new Set<string>();
  while (tags.size < count) {
    const tag = dice.chance(0.2) ? verdict(stars, dice) : description(movie, dice);
    tags.add(dice.chance(0.06) ? capitalise(tag) : tag);
  }
  return tags;
}

function verdict(stars: number, dice: Dice): string {
  const verdicts = stars + 0.5 * dice.normal() > 3.1 ? PRAISE : COMPLAINTS;
  return verdicts[dice.zipf(verdicts.length)];
}

function description({ premise, year }: Movie, dice: Dice): string {
  const niche = dice.chance(0.8) ? premise.niche : premise.sideNiche;
  const { labels, topics, moods } = THEMES[themeOfNiche(niche)];
  const topic = topics[niche % TOPICS_PER_THEME];
  const kind = dice.uniform();
  if (kind < 0.3) return labels[dice.zipf(labels.length)];
  if (kind < 0.5) return topic;
  if (kind < 0.6) return `${moods[premise.mood]} ${topic}`;
  if (kind < 0.68) return moods[premise.mood];
  if (kind < 0.75) return REMARKS[dice.zipf(REMARKS.length)];
  if (kind < 0.78) return `${year - (year % 10)}s`;
  // The rest is the long tail: words that few people or few movies share.
  if (kind < 0.84) return `set in ${premise.setting}`;
  if (kind < 0.87) return `${topic} in ${premise.setting}`;
  const subject = dice.chance(0.5) ? topic : `${dice.pick(moods)} ${topic}`;
  return `${QUALIFIERS[dice.zipf(QUALIFIERS.length)]} ${subject}`;
}
