const NOUNS = {
  ratings: 'ratings',
  watchesAndThumbs: 'watches and thumbs',
  users: 'users',
  movies: 'movies',
  describedMovies: 'with a description or people',
};

/** As in "100,836 ratings, 610 users, 9,742 movies". */
export function countsText(counts: Readonly<Record<string, number>>): string {
  return Object.entries(NOUNS)
    .flatMap(([key, noun]) => (counts[key] ? `${counts[key].toLocaleString('en-US')} ${noun}` : []))
    .join(', ');
}
