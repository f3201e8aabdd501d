import type { Rng } from '../rng.js';
import type { Theme } from '../styles/themes.js';

const words = (text: string): string[] => text.split(/\s+/);

const ADJECTIVES = words(`Last First Broken Secret Long Little Great Lost Final Red Blue Black White
  Second Empty Hollow Northern Southern Glass Iron Paper Velvet Borrowed Stolen Crooked Seventh`);
const NOUNS = words(`Road River Night Morning House Heart Door Storm Fire Rain Station Harbour Moon
  Season Game Hour Dream Window Valley Street Song Lantern Border Echo Orchard Tower`);
const PLACE_STARTS = words(`Al Bel Cor Dun El Fal Gar Hal Is Kel Lor Mar Nor Or Pel Quen Ros Sal Tor
  Ul Val Wen Yar Zan Bré Mön Sév Åk`);
const PLACE_MIDDLES = ['', '', ...words('a e i o an en ar il')];
const PLACE_ENDS = words('mont wick dale mere ford holm via dora gate moor stad ria field haven');
const FOREIGN_NOUNS = words(
  'Été Café Rêve Forêt Château Corazón Canción Mañana Träume Brücke Ilusão',
);
const FOREIGN_LINKS = words('à de en für');
const SEQUEL_NUMERALS = words('II III IV V');

export const LONGEST_SERIES = SEQUEL_NUMERALS.length + 1;

export interface TitleName {
  readonly text: string;
  readonly hasArticle: boolean;
}

export function capitalise(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

export function inventPlace(rng: Rng): string {
  return rng.pick(PLACE_STARTS) + rng.pick(PLACE_MIDDLES) + rng.pick(PLACE_ENDS);
}

/** Returns a function that names a movie and never repeats a name. */
export function nameInventor(rng: Rng): (theme: Theme, mood: number) => TitleName {
  const taken = new Set<string>();
  return (theme, mood) => {
    let name = inventName(theme, mood, rng);
    while (taken.has(name.text)) name = inventName(theme, mood, rng);
    taken.add(name.text);
    return name;
  };
}

/** As MovieLens writes it: "Iron Comet III: Hollow Moon, The (1984)". The first part is 1. */
export function inventTitle(name: TitleName, part: number, year: number, rng: Rng): string {
  const numeral = part > 1 ? ` ${SEQUEL_NUMERALS[part - 2]}` : '';
  const subtitle = part > 2 ? `: ${rng.pick(ADJECTIVES)} ${rng.pick(NOUNS)}` : '';
  return `${name.text}${numeral}${subtitle}${name.hasArticle ? ', The' : ''} (${year})`;
}

function inventName(theme: Theme, mood: number, rng: Rng): TitleName {
  if (rng.chance(0.02)) {
    const text = `${rng.pick(FOREIGN_NOUNS)} ${rng.pick(FOREIGN_LINKS)} ${inventPlace(rng)}`;
    return { text, hasArticle: false };
  }
  const noun = rng.pick(theme.nouns);
  const adjective = rng.chance(0.5) ? capitalise(theme.moods[mood]) : rng.pick(ADJECTIVES);
  const text = rng.pick([
    () => `${adjective} ${noun}`,
    () => `${adjective} ${noun}`,
    () => `${adjective} ${rng.pick(NOUNS)}`,
    () => `${noun} of the ${adjective} ${rng.pick(NOUNS)}`,
    () => `${noun} and the ${rng.pick(NOUNS)}`,
    () => `${noun} ${rng.pick(['of', 'at', 'from'])} ${inventPlace(rng)}`,
    () => `${inventPlace(rng)} ${noun}`,
  ])();
  return { text, hasArticle: rng.chance(0.3) };
}
