import { seededRandom } from '../../common/random.js';
import { indexes } from './numbers.js';
import { ratingsCsv } from './trained.js';

// A made-up catalogue with synopses and people. Odd users favour the ghosts, and even ones the thieves.

// prettier-ignore
const ROWS = [
  ['The Grey Lodger (1974)', 'Horror', 'A widow rents a room to a ghost who haunts the attic.', 'Odile Marwick|Rusk Belford', 'Tavi Normere'],
  ['The Grey Lodger II (1977)', 'Horror', 'The ghost returns to haunt a new family in the old house.', 'Odile Marwick|Kesta Dunholm', 'Tavi Normere'],
  ['Cold Nursery (1999)', 'Horror', 'Spirits of dead children whisper to a frightened nanny.', 'Kesta Dunholm', 'Ulla Quenby'],
  ['Séance at Nine (2004)', 'Horror', 'A medium wakes a vengeful ghost in a haunted manor.', 'Rusk Belford', 'Ulla Quenby'],
  ['Vault & Key (2001)', 'Crime', 'Five thieves plan a heist on a bank vault.', 'Garet Salgate|Mirel Orvia', 'Yoren Faldale'],
  ['Night-Owl (2012)', 'Crime', 'A burglar steals a diamond, and is double-crossed by her gang.', 'Mirel Orvia', 'Yoren Faldale'],
  ['The Last Getaway (1985)', 'Crime', 'After a casino heist, the driver must outrun the police.', 'Garet Salgate', 'Halia Wenmoor'],
  ['Marked Bills (1991)', 'Crime', 'Robbers fall out over the money from an armoured van.', 'Perrin Alstad|Garet Salgate', 'Halia Wenmoor'],
  ['Far Beacon (2016)', 'Sci-Fi', 'An astronaut is stranded alone on a distant planet.', 'Wynne Zanria', 'Noam Ismont'],
  ['BOLT·9 (2008)', 'Animation', 'A small robot tidies an empty city and falls in love.', 'Wynne Zanria', 'Noam Ismont'],
  ['Proving Dough (2019)', 'Comedy', 'Two rival bakers share one oven in a seaside village.', 'Fenna Rosgate', 'Adra Peldora'],
  ['Quiet Rooms (2021)', 'Horror', 'A ghost haunts the night porter of an empty hotel.', 'Odile Marwick', 'Tavi Normere'],
];

export const shelf = ROWS.map(([title, genre, description, cast, director], at) => ({
  movieId: at + 1,
  title,
  genres: [genre],
  description,
  cast: cast.split('|'),
  directors: [director],
}));

export const [GHOSTS, THIEVES, UNSEEN] = [[1, 2, 3, 4, 12], [5, 6, 7, 8], 12];

export const jsonLines = (rows: readonly object[]) =>
  rows.map((row) => `${JSON.stringify(row)}\n`).join('');

const random = seededRandom(3);
const ratings = indexes(40).flatMap((user) =>
  indexes(UNSEEN - 1)
    .map((at) => at + 1)
    .filter((movie) => random() < ((user % 2 ? GHOSTS : THIEVES).includes(movie) ? 0.7 : 0.1))
    .map((movie) => [user, movie, 5, 1e9 + Math.floor(1e7 * random())]),
);

export const shelfFiles = { 'ratings.csv': ratingsCsv(ratings), 'movies.jsonl': jsonLines(shelf) };
