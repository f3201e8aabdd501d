import { largeBuffer } from '../../kernels/index.js';
import { UNLISTED } from '../../models/catalogue/movie-fields.js';
import { compareIds, type Id, IdIndex } from '../../models/ids.js';
import type { TrainingData } from '../datasets/training-data.js';

function union(a: readonly Id[], b: readonly Id[]): Id[] {
  return [...new Set([...a, ...b])].sort(compareIds);
}

/** Where each of `ids` stands among `all`. */
function placesOf(ids: readonly Id[], all: readonly Id[]): Uint32Array {
  const index = new IdIndex(all);
  return Uint32Array.from(ids, (id) => index.intern(id));
}

function renumbered(indexes: Uint32Array, places: Uint32Array): Uint32Array {
  if (places.every((place, index) => place === index)) return indexes;
  const moved = new Uint32Array(largeBuffer(indexes.byteLength));
  for (let at = 0; at < indexes.length; at++) moved[at] = places[indexes[at]];
  return moved;
}

/** The same data, numbered as if it also had these users and movies. */
export function withIds(
  data: TrainingData,
  other: Pick<TrainingData, 'userIds' | 'movieIds'>,
): TrainingData {
  const userIds = union(data.userIds, other.userIds);
  const movieIds = union(data.movieIds, other.movieIds);
  const userPlaces = placesOf(data.userIds, userIds);
  const moviePlaces = placesOf(data.movieIds, movieIds);
  const renumber = (movies: Uint32Array): Uint32Array => renumbered(movies, moviePlaces);

  const movies = movieIds.map(() => UNLISTED);
  data.movies.forEach((details, movie) => (movies[moviePlaces[movie]] = details));
  const ratings = {
    ...data.ratings,
    users: renumbered(data.ratings.users, userPlaces),
    movies: renumber(data.ratings.movies),
  };
  return {
    userIds,
    movieIds,
    ratings,
    movies,
    genome: data.genome && { ...data.genome, movies: renumber(data.genome.movies) },
    tagCounts: data.tagCounts && {
      ...data.tagCounts,
      movieIndexes: renumber(data.tagCounts.movieIndexes),
    },
  };
}
