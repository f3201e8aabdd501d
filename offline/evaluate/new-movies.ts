import { denseRow, range } from '../../models/arrays.js';
import { UNLISTED } from '../../models/catalogue/movie-fields.js';
import type { Recommender } from '../../models/recommender.js';
import type { CatalogueData } from '../datasets/training-data.js';

/** The catalogue as training may see it, with nothing but the ids of the new movies. */
export function withoutNewMovies(data: CatalogueData, isNew: Uint8Array): CatalogueData {
  const { movies, genome } = data;
  const width = genome?.tags.length ?? 0;
  return {
    ...data,
    movies: movies.map((details, movie) => (isNew[movie] ? UNLISTED : details)),
    genome: genome && {
      ...genome,
      scores: genome.scores.map((score, at) =>
        isNew[genome.movies[Math.floor(at / width)]] ? 0 : score,
      ),
    },
    givenTags: new Map([
      ...(data.givenTags ?? []),
      ...Array.from(newMovies(isNew), (movie) => [movie, []] as const),
    ]),
  };
}

/** Adds them as `POST /movies` would, and gives the number that each had in the split. */
export function addNewMovies(
  model: Recommender,
  data: CatalogueData,
  isNew: Uint8Array,
): Uint32Array {
  const { movieIds, movies, genome, tagCounts } = data;
  const added = newMovies(isNew);
  const tagsOf = new Map(Array.from(added, (movie) => [movie, [] as [string, number][]]));
  if (genome) {
    genome.movies.forEach((movie, row) =>
      denseRow(genome.scores, genome.tags.length, row).forEach((score, column) =>
        tagsOf.get(movie)?.push([genome.tags[column], score]),
      ),
    );
  } else if (!model.content) {
    // With descriptions, a film has its own keywords, and users' tags would give away how many came to see it.
    tagCounts?.movieIndexes.forEach((movie, at) =>
      tagsOf.get(movie)?.push([tagCounts.tags[tagCounts.tagIndexes[at]], 1]),
    );
  }
  for (const [movie, tags] of tagsOf) {
    const movieId = movieIds[movie];
    model.apply([
      { type: 'deleteMovie', movieId },
      {
        type: 'putMovie',
        movie: {
          movieId,
          ...movies[movie],
          tags: data.givenTags?.get(movie) ?? [...movies[movie].tags, ...tags],
        },
      },
    ]);
  }
  return added;
}

function newMovies(isNew: Uint8Array): Uint32Array {
  return range(isNew.length).filter((movie) => isNew[movie] > 0);
}
