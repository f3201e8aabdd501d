/** People ask for a genre by how it feels. Taken as it is, "scary" finds Scary Movie and no ghosts. */
const GENRE_OF = new Map(
  Object.entries({
    horror: 'scary spooky creepy frightening terrifying',
    comedy: 'funny hilarious humorous',
    romance: 'romantic',
    'romance comedy': 'romcom rom-com',
    thriller: 'suspenseful thrilling',
  }).flatMap(([genre, words]) => words.split(' ').map((word) => [word, genre] as const)),
);
/** A longer query describes a plot, in which these words mean what they say. */
const MOST_WORDS = 20;

/** A wish, in the words that a catalogue has for it. */
export function inGenreWords(query: string): string {
  if (query.trim().split(/\s+/).length > MOST_WORDS) return query;
  return query.replace(/[\p{L}-]+/gu, (word) => GENRE_OF.get(word.toLowerCase()) ?? word);
}
