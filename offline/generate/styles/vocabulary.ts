import { THEMES, TOPICS_PER_THEME } from './themes.js';

/** A genome tag, and what it says about a movie. */
export interface GenomeTag {
  readonly name: string;
  readonly theme?: number;
  readonly niche?: number;
  readonly mood?: number;
  /** 1 for praise, -1 for a complaint. */
  readonly sentiment?: number;
}

const words = (text: string): string[] => text.split(/,\s+/);

export const PRAISE =
  words(`classic, superb cast, beautifully shot, sharp writing, worth rewatching,
  gripping, memorable score, inventive, strong ending, well paced, a favourite, stays with you,
  fine direction, award worthy, rich characters, timeless`);

export const COMPLAINTS = words(`tedious, thin plot, wooden acting, too drawn out, formulaic,
  weak ending, cheap effects, forgettable, muddled, clunky dialogue, overpraised, shallow`);

export const REMARKS = words(`narrated in voice-over, big cast, told out of order, from a novel,
  from real events, subtitled, monochrome, small budget, big budget, one location, open ending,
  strong language, woman in the lead, child in the lead, city setting, rural setting, talkative,
  stylised, cult following, debut feature`);

const themeTags = THEMES.flatMap(({ labels, topics, moods }, theme): GenomeTag[] => [
  ...labels.map((name) => ({ name, theme })),
  ...topics.flatMap((topic, position) => {
    const niche = theme * TOPICS_PER_THEME + position;
    return [
      { name: topic, theme, niche },
      ...moods.map((adjective, mood) => ({ name: `${adjective} ${topic}`, theme, niche, mood })),
    ];
  }),
]);

/** The 1,128 columns of the genome, by name. A tag's id is its position plus one. */
export const GENOME_TAGS: readonly GenomeTag[] = [
  ...themeTags,
  ...PRAISE.map((name) => ({ name, sentiment: 1 })),
  ...COMPLAINTS.map((name) => ({ name, sentiment: -1 })),
  ...REMARKS.map((name) => ({ name })),
].sort((a, b) => (a.name < b.name ? -1 : 1));
