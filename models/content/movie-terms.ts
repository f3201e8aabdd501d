import type { Catalogue } from '../catalogue/catalogue.js';
import type { MovieDetails } from '../catalogue/movie-fields.js';
import { namesIn, nameWords, wordsOf } from '../catalogue/title-names.js';
import { stemsOf } from './stems.js';

/** The kinds of term. A term starts with the letter of its kind, so those of one kind are sorted together. */
export const ASPECTS = [
  'cast',
  'directors',
  'genres',
  'languages',
  'opening',
  'tags',
  'words',
  'year',
] as const;
export type Aspect = (typeof ASPECTS)[number];

const MOST = { cast: 20, tags: 30 };
/** An actor counts half as much as the lead at this place in the cast. */
const HALF_BILLING = 8;
/** A year is spread over the multiples of this that are near it, so that near years are alike. */
const YEAR_STEP = 3;

export function termOf(aspect: Aspect, name: string): string {
  return aspect[0] + wordsOf(name).join(' ');
}

export function aspectOf(term: string): number {
  return ASPECTS.findIndex((aspect) => aspect[0] === term[0]);
}

/** The most relevant first, and otherwise in the order in which they were given. */
export function tagNames(tags: MovieDetails['tags'], most: number): string[] {
  const relevant = tags.filter(([, relevance]) => relevance > 0).sort((a, b) => b[1] - a[1]);
  return relevant.slice(0, most).map(([name]) => name);
}

/** What a movie is made of, each term with its weight before its rarity counts. */
export function termsOfMovie(catalogue: Catalogue, movie: number): Map<string, number> {
  const { title, year, genres, description, cast, directors, languages, tags } =
    catalogue.detailsOf(movie);
  const terms = new Map<string, number>();
  // Its series stands for an episode everywhere.
  if (catalogue.episodes.has(movie)) return terms;
  const add = (
    aspect: Aspect,
    names: readonly string[],
    weightAt: (at: number) => number = () => 1,
  ): void =>
    names.forEach((name, at) => {
      const term = termOf(aspect, name);
      if (term.length > 1 && !terms.has(term)) terms.set(term, weightAt(at));
    });
  add('cast', cast.slice(0, MOST.cast), (at) => HALF_BILLING / (HALF_BILLING + at));
  add('directors', directors);
  add('genres', genres);
  add('languages', languages.slice(0, 1));
  // The first word of a title often names a series or a brand.
  add('opening', nameWords(title ?? '').slice(0, 1));
  add('tags', tagNames(tags, MOST.tags));
  const counts = new Map<string, number>();
  for (const stem of stemsOf(`${namesIn(title ?? '')[0]} ${description ?? ''}`))
    counts.set(stem, (counts.get(stem) ?? 0) + 1);
  for (const [stem, count] of counts) terms.set(`w${stem}`, 1 + Math.log(count));
  for (let step = -2; year !== null && step <= 2; step++) {
    const near = YEAR_STEP * (Math.round(year / YEAR_STEP) + step);
    terms.set(`y${near}`, Math.exp(-0.5 * ((year - near) / YEAR_STEP) ** 2));
  }
  return terms;
}

/** What the text model reads of a movie. Undefined for an episode, and for one without a description. */
export function textOfMovie(catalogue: Catalogue, movie: number): string | undefined {
  const { title, genres, description, tags, cast } = catalogue.detailsOf(movie);
  if (!description?.trim() || catalogue.episodes.has(movie)) return undefined;
  const lists = [tagNames(tags, 15), cast.slice(0, 3)].map((names) => names.join(', '));
  return [title, genres.join(', '), description, ...lists].filter(Boolean).join('. ');
}
