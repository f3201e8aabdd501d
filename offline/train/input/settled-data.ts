import { largeBuffer } from '../../../kernels/index.js';
import { dot, positionsOf, range } from '../../../models/arrays.js';
import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import {
  buildCatalogue,
  type TrainedCatalogue,
} from '../../../models/catalogue/trained-catalogue.js';
import type { IdIndex } from '../../../models/ids.js';
import { gather, mapColumns } from '../../../models/ratings/history-columns.js';
import type { History } from '../../../models/ratings/history.js';
import type { Ratings, TrainedRatings } from '../../../models/ratings/ratings.js';
import type { Recommender } from '../../../models/recommender.js';

interface SettledData {
  readonly ratings: TrainedRatings;
  readonly catalogue: TrainedCatalogue;
  readonly vectors: TrainedTagVectors;
}

/**
 * A model's data with all that has come since, numbered by id as a training numbers it. Where no movie has
 * changed, the catalogue and the vectors are the very ones that it was trained with.
 */
export function settledData({ ratings, catalogue, tagVectors }: Recommender): SettledData {
  const movies = inIdOrder(ratings.movies).filter(
    (movie) => catalogue.isListed(movie) || ratings.viewersOf(movie) > 0,
  );
  const placeOf = positionsOf(movies, ratings.movies.size);
  const settled = settledRatings(ratings, movies, placeOf);
  if (catalogue.version === 0 && movies.length === ratings.movies.sortedCount)
    return { ratings: settled, catalogue: catalogue.trained, vectors: tagVectors.trained };

  const rowOf = (movie: number): number => tagVectors.rowOf(movie) ?? -1;
  const described = movies
    .filter((movie) => rowOf(movie) >= 0 && !catalogue.episodes.has(movie))
    .sort((a, b) => rowOf(a) - rowOf(b));
  const { width, trained } = tagVectors;
  const [vectors, norms] = [
    new Float32Array(described.length * width),
    new Float64Array(described.length),
  ];
  described.forEach((movie, row) => {
    const vector = tagVectors.vectorOf(movie) ?? [];
    vectors.set(vector, row * width);
    norms[row] = Math.sqrt(dot(vector, vector));
  });
  const { deletedIds } = catalogue.trained;
  return {
    ratings: settled,
    catalogue: buildCatalogue({
      movies: Array.from(movies, (movie) => catalogue.detailsOf(movie)),
      added: Uint32Array.from(catalogue.added, (movie) => placeOf[movie]).sort(),
      deletedIds: deletedIds.filter((id) => catalogue.isDeleted(id)),
      arrivals: movies.map((movie) => catalogue.arrivalOf(movie)),
    }),
    vectors: { ...trained, movies: described.map((movie) => placeOf[movie]), vectors, norms },
  };
}

function inIdOrder(ids: IdIndex): Uint32Array {
  // A plain array's sort merges the two runs, where a typed one's would start from nothing.
  return Uint32Array.from([...range(ids.sortedCount), ...ids.addedInOrder()].sort(ids.compare));
}

function settledRatings(
  ratings: Ratings,
  movies: Uint32Array,
  placeOf: Uint32Array,
): TrainedRatings {
  const { trained } = ratings;
  const [seenCounts, movieCounts, movieSums] = [
    ratings.seenCounts,
    ratings.movieCounts,
    ratings.movieSums,
  ].map((totals) => Float64Array.from(movies, (movie) => totals[movie]));
  const [size, starCount, sum] = [seenCounts, movieCounts, movieSums].map((totals) =>
    totals.reduce((all, own) => all + own, 0),
  );
  const [columns, times, ranks] = [0, 1, 2].map(() => new Uint32Array(largeBuffer(4 * size)));
  const values = new Float32Array(largeBuffer(4 * size));
  let kinds: Uint16Array | null = null;
  let hasTimes = false;
  const [userIds, offsets] = [[] as TrainedRatings['userIds'][number][], [0]];
  const isRenumbered = movies.length !== trained.movieIds.length;
  for (const user of inIdOrder(ratings.users)) {
    const own = ratings.historyOf(user);
    if (own.movies.length === 0) continue;
    const history = isRenumbered ? renumbered(own, placeOf) : own;
    const start = offsets[userIds.length];
    columns.set(history.movies, start);
    values.set(history.values, start);
    if (history.times) times.set(history.times, start);
    if (history.ranks) ranks.set(history.ranks, start);
    if (history.kinds) (kinds ??= new Uint16Array(size)).set(history.kinds, start);
    hasTimes ||= history.times !== null;
    userIds.push(ratings.users.idAt(user));
    offsets.push(start + history.movies.length);
  }
  return {
    userIds,
    movieIds: Array.from(movies, (movie) => ratings.movies.idAt(movie)),
    scale: trained.scale,
    offsets: Uint32Array.from(offsets),
    columns,
    values,
    times: hasTimes ? times : null,
    ranks: trained.ranks && ranks,
    kinds,
    mean: sum / Math.max(starCount, 1),
    movieCounts,
    movieSums,
    ...(kinds && { seenCounts }),
  };
}

/** A movie that came after training was last in its row, and its id may now put it anywhere. */
function renumbered(history: History, placeOf: Uint32Array): History {
  const movies = history.movies.slice();
  let isSorted = true;
  for (let at = 0; at < movies.length; at++) {
    movies[at] = placeOf[movies[at]];
    if (at > 0 && movies[at] < movies[at - 1]) isSorted = false;
  }
  if (isSorted) return { ...history, movies };
  const order = range(movies.length).sort((a, b) => movies[a] - movies[b]);
  return { movies: gather(movies, order), ...mapColumns(history, (one) => gather(one, order)) };
}
