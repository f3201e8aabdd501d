import { hash } from 'node:crypto';
import type { Catalogue } from './catalogue.js';

interface Kept {
  readonly version: number;
  /** By movie. They come from the ids, so a new movie moves no other within its genre. */
  readonly lots: number[];
  readonly movies: readonly number[];
}

const orders = new WeakMap<Catalogue, Kept>();

/** The movies on offer, where nothing is known of who likes them: the genres take turns, and each is shuffled. Every replica has the same order. */
export function variedOrderOf(catalogue: Catalogue): readonly number[] {
  const [kept, { version }] = [orders.get(catalogue), catalogue];
  if (kept?.version === version) return kept.movies;
  const lots = kept?.lots ?? [];
  const byGenre = new Map<string | undefined, number[]>();
  catalogue.offered.forEach((isOffered, movie) => {
    if (!isOffered) return;
    lots[movie] ??= parseInt(hash('sha1', String(catalogue.ids.idAt(movie))).slice(0, 12), 16);
    const genres = [...catalogue.genresOf(movie)];
    const genre = genres.at(lots[movie] % genres.length);
    if (!byGenre.get(genre)?.push(movie)) byGenre.set(genre, [movie]);
  });
  const turns = new Float64Array(lots.length);
  for (const own of byGenre.values()) {
    // A large genre comes a little more often than a small one.
    const step = 1 / Math.log(2 + own.length);
    own.sort((a, b) => lots[a] - lots[b]).forEach((movie, at) => (turns[movie] = (at + 1) * step));
  }
  const movies = [...byGenre.values()]
    .flat()
    .sort((a, b) => turns[a] - turns[b] || lots[a] - lots[b]);
  orders.set(catalogue, { version, lots, movies });
  return movies;
}
