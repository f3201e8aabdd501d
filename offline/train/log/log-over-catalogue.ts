import { denseRow } from '../../../models/arrays.js';
import { columnFinder, describedVector } from '../../../models/audience/described-vector.js';
import { type TrainedCatalogue, withChange } from '../../../models/catalogue/catalogue.js';
import type { MovieChange } from '../../../models/events/entry.js';
import { compareIds, type Id, IdIndex } from '../../../models/ids.js';
import type { CatalogueData, Genome } from '../../datasets/training-data.js';
import type { Logged } from './logged.js';

/** The catalogue with the log's changes. It must have the ids of all the changed movies already. */
export function withLoggedMovies(
  data: CatalogueData,
  { changes, deleted }: Logged,
  addedIds: readonly Id[],
): { content: CatalogueData; logged?: TrainedCatalogue['logged'] } {
  if (changes.size + deleted.size === 0) return { content: data };
  const ids = new IdIndex(data.movieIds);
  const changed = new Map(
    Array.from(changes.values(), (change) => [ids.intern(change.movieId), change] as const).sort(
      ([a], [b]) => a - b,
    ),
  );
  const movies = data.movies.map((details, movie) =>
    withChange(details, changed.get(movie) ?? { movieId: movie }),
  );
  const givenTags = new Map(
    [...changed].flatMap(([movie, { tags }]) => (tags ? [[movie, tags] as const] : [])),
  );
  return {
    content: {
      ...data,
      movies,
      givenTags,
      genome: data.genome && withDescribed(data.genome, changed, movies),
    },
    logged: {
      labels: [...changed].flatMap(([movie, { labels }]) =>
        labels?.length ? [[movie, labels] as const] : [],
      ),
      hidden: Uint32Array.from(
        [...changed.keys()].filter((movie) => changed.get(movie)?.available === false),
      ),
      added: Uint32Array.from(addedIds, (id) => ids.intern(id)).sort(),
      deletedIds: [...deleted].sort(compareIds),
    },
  };
}

/** As a service does it: a movie keeps its row unless it is given tags. */
function withDescribed(
  genome: Genome,
  changed: ReadonlyMap<number, MovieChange>,
  movies: CatalogueData['movies'],
): Genome {
  const width = genome.tags.length;
  const vocabulary = { width, columnOf: columnFinder(genome.tags), rarities: undefined };
  const rows = new Map(
    Array.from(genome.movies, (movie, row) => [movie, denseRow(genome.scores, width, row)]),
  );
  for (const [movie, { tags }] of changed) {
    if (!tags && rows.get(movie)?.some((score) => score !== 0)) continue;
    const vector = describedVector(vocabulary, movies[movie].genres, tags);
    if (vector) rows.set(movie, vector);
    else rows.delete(movie);
  }
  const described = Uint32Array.from(rows.keys()).sort();
  const scores = new Float32Array(described.length * width);
  described.forEach((movie, row) => scores.set(rows.get(movie) ?? [], row * width));
  return { tags: genome.tags, movies: described, scores };
}
