import type { Rng } from '../rng.js';
import { NICHE_COUNT, THEMES, themeOfNiche, TOPICS_PER_THEME } from '../styles/themes.js';
import type { Movie } from './catalogue.js';
import { capitalise, inventPlace } from './titles.js';

const phrases = (text: string): string[] => text.split(/,\s+/);

const FIRST_NAMES = phrases(`Adra, Belen, Corvin, Dalo, Edrin, Fenna, Garet, Halia, Ilsen, Jorun,
  Kesta, Lorin, Mirel, Noam, Odile, Perrin, Quilla, Rusk, Sabeth, Tavi, Ulla, Varek, Wynne, Yoren`);
const HEROES = phrases(`a retired teacher, a young mechanic, two estranged sisters, a night nurse,
  a disgraced reporter, a shy apprentice, an old sailor, a widowed baker, three school friends,
  a travelling musician, a stubborn farmer, a lonely mapmaker`);
const STAKES = phrases(`an old promise, a missing brother, a borrowed name, a family debt,
  a letter that came too late, the last train home, a second chance, a secret in the attic`);
const LANGUAGES = phrases('English, French, Spanish, German, Japanese, Korean, Italian, Hindi');
/** So many movies share an actor or a director, on average. */
const MOVIES_EACH = { actor: 6, director: 4 };
const CAST_SIZE = 5;
/** The others are borrowed from a movie's second niche. */
const OWN_ACTORS = 0.75;

export interface Details {
  readonly description: string;
  readonly cast: readonly string[];
  readonly director: string;
  readonly language: string;
  readonly runtime: number;
}

type Crew = Omit<Details, 'description' | 'runtime'>;

/** Returns a function that describes a movie. People keep to their niche, and a sequel keeps its crew. */
export function detailsInventor(movieCount: number, rng: Rng): (movie: Movie) => Details {
  const peopleByNiche = (roles: number): string[][] =>
    Array.from({ length: NICHE_COUNT }, () =>
      Array.from(
        { length: Math.ceil((roles * movieCount) / NICHE_COUNT) },
        () => `${rng.pick(FIRST_NAMES)} ${inventPlace(rng)}`,
      ),
    );
  const actors = peopleByNiche(CAST_SIZE / MOVIES_EACH.actor);
  const directors = peopleByNiche(1 / MOVIES_EACH.director);
  const crews = new Map<Movie['premise'], Crew>();
  const hire = ({ niche, sideNiche }: Movie['premise']): Crew => {
    const actor = (): string => rng.pick(actors[rng.chance(OWN_ACTORS) ? niche : sideNiche]);
    return {
      cast: [...new Set(Array.from({ length: CAST_SIZE }, actor))],
      director: rng.pick(directors[niche]),
      language: LANGUAGES[rng.chance(0.6) ? 0 : rng.below(LANGUAGES.length)],
    };
  };
  return (movie) => {
    const crew = crews.get(movie.premise) ?? hire(movie.premise);
    crews.set(movie.premise, crew);
    const runtime = Math.round(102 * rng.logNormal(0.16));
    return { ...crew, runtime, description: inventSynopsis(movie, rng) };
  };
}

function inventSynopsis({ premise, part }: Movie, rng: Rng): string {
  const { niche, sideNiche, mood, setting } = premise;
  const [topic, sideTopic] = [niche, sideNiche].map(
    (one) => THEMES[themeOfNiche(one)].topics[one % TOPICS_PER_THEME],
  );
  const { moods, labels } = THEMES[themeOfNiche(niche)];
  const [hero, stake] = [rng.pick(HEROES), rng.pick(STAKES)];
  const opening = rng.pick([
    `In ${setting}, everything changes for ${hero} because of ${stake}.`,
    `${capitalise(stake)} brings ${hero} to ${setting}.`,
    `All that stands between ${hero} and a quiet life in ${setting} is ${stake}.`,
  ]);
  const story = `${moods[mood]} ${topic} ${part > 1 ? 'sequel' : 'story'}`;
  return `${opening} The ${story} is full of ${rng.pick(labels)}, with a touch of ${sideTopic}.`;
}
