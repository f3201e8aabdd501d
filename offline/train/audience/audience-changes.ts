import { NO_INDEX, type Profiles, type RankTable } from '../../../kernels/index.js';
import { type PackedRows, positionsOf } from '../../../models/arrays.js';
import { profilesPart } from '../../../models/audience/live-profiles.js';
import { type TagVectors, tagVectorsPart } from '../../../models/audience/tag-vectors.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import { ratingsPart } from '../../../models/ratings/ratings.js';

/** Each has `NO_INDEX` for a row or a user that is new, changed or gone. */
type Changes = Record<'earlierRows' | 'earlierUsers' | 'laterUsers', Uint32Array>;

/** Finds the tag vectors and the users whose entries in the earlier tables still hold. `nearest` is one of those. */
export function changesOf(
  warm: WarmStart,
  nearest: RankTable,
  { trained, width }: TagVectors,
  { likes }: Profiles,
  rated: PackedRows,
): Changes | undefined {
  const [vectors, profiles, ratings] = [
    warm.open(tagVectorsPart),
    warm.open(profilesPart),
    warm.open(ratingsPart),
  ];
  if (!vectors || !profiles || !ratings || vectors.tags.length !== width) return undefined;
  const { earlierMovies, laterMovies } = warm;
  const rowBefore = positionsOf(vectors.movies, laterMovies.length);
  const bytesOf = (matrix: Float32Array, row: number): Buffer =>
    Buffer.from(matrix.buffer, matrix.byteOffset + 4 * row * width, 4 * width);
  const earlierRows = trained.movies.map((movie, row) => {
    const before = rowBefore[earlierMovies[movie] ?? -1] ?? NO_INDEX;
    return before !== NO_INDEX &&
      bytesOf(trained.vectors, row).equals(bytesOf(vectors.vectors, before))
      ? before
      : NO_INDEX;
  });
  const isKept = new Uint8Array(laterMovies.length);
  for (const row of earlierRows) if (row !== NO_INDEX) isKept[vectors.movies[row]] = 1;

  const isSame = (user: number, before: number): boolean => {
    const [start, size] = [profiles.offsets[before], likes.ends[user] - likes.starts[user]];
    if (profiles.offsets[before + 1] - start !== size) return false;
    for (let at = 0; at < size; at++)
      if (earlierRows[likes.columns[likes.starts[user] + at]] !== profiles.columns[start + at])
        return false;
    for (let at = before * nearest.length; at < (before + 1) * nearest.length; at++)
      if (nearest.indexes[at] !== NO_INDEX && !isKept[nearest.indexes[at]]) return false;
    // One who no longer has seen a movie may belong among its top users who have not.
    let own = rated.offsets[user];
    for (let at = ratings.offsets[before]; at < ratings.offsets[before + 1]; at++) {
      const movie = laterMovies[ratings.columns[at]];
      if (movie === NO_INDEX) continue;
      while (own < rated.offsets[user + 1] && rated.columns[own] < movie) own++;
      if (own === rated.offsets[user + 1] || rated.columns[own] !== movie) return false;
    }
    return true;
  };
  const laterUsers = new Uint32Array(ratings.userIds.length).fill(NO_INDEX);
  const earlierUsers = Uint32Array.from(warm.earlierUsers, (before, user) => {
    if (before === undefined || !isSame(user, before)) return NO_INDEX;
    laterUsers[before] = user;
    return before;
  });
  return { earlierRows, earlierUsers, laterUsers };
}
