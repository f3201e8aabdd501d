import {
  NO_INDEX,
  packedRows,
  type Profiles,
  type RankTable,
  rankTable,
  rowSubset,
  sweep,
  type Sweep,
  type SweepTables,
} from '../../../kernels/index.js';
import {
  denseRow,
  findSorted,
  type PackedRows,
  packedRow,
  positionsOf,
  range,
} from '../../../models/arrays.js';
import { audiencePart, type TrainedAudience } from '../../../models/audience/audience-tables.js';
import { profilesPart } from '../../../models/audience/live-profiles.js';
import { profileSubset } from '../../../models/audience/profile-subset.js';
import {
  MOVIES_PER_USER,
  sweepUsers,
  USERS_PER_MOVIE,
} from '../../../models/audience/sweep-users.js';
import { type TagVectors, tagVectorsPart } from '../../../models/audience/tag-vectors.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import { ratingsPart } from '../../../models/ratings/ratings.js';

/** A row only gets shorter as users leave it. With fewer unchanged users than this, it is swept again. */
const LEAST_KEPT = USERS_PER_MOVIE / 2;
/** Beyond this share of a whole sweep's work, that is the quicker way. */
const MOST_WORK = 0.7;
const BOARDS = ['topUsers', 'topUnrated'] as const;

type Options = Pick<Sweep, 'threads' | 'isInBackground' | 'advance' | 'signal'>;

/**
 * The earlier model's tables, made exact again by sweeping the changed users against every movie, and the
 * others against the changed movies. Undefined where that would save little.
 */
export async function updateAudience(
  warm: WarmStart,
  tagVectors: TagVectors,
  profiles: Profiles,
  rated: PackedRows,
  options: Options,
): Promise<TrainedAudience | undefined> {
  const [earlier, changes] = [
    warm.open(audiencePart),
    changesOf(warm, tagVectors, profiles, rated),
  ];
  if (!earlier || !changes) return undefined;
  const { earlierRows, earlierUsers, laterUsers } = changes;
  const { trained, width } = tagVectors;
  const users = range(earlierUsers.length);
  const changed = users.filter((user) => earlierUsers[user] === NO_INDEX);
  const same = users.filter((user) => earlierUsers[user] !== NO_INDEX);
  const kept = BOARDS.map((board) =>
    carried(earlier[board], earlierRows, (user, row) => {
      const later = laterUsers[user];
      const hasRated = (): boolean => findSorted(packedRow(rated, later), trained.movies[row]) >= 0;
      return later === NO_INDEX || (board === 'topUnrated' && hasRated()) ? NO_INDEX : later;
    }),
  );
  const stale = range(earlierRows.length).filter((row) =>
    kept.some(({ indexes, length }) => indexes[row * length + LEAST_KEPT - 1] === NO_INDEX),
  );
  const work = 1 - (same.length / users.length) * (1 - stale.length / earlierRows.length);
  if (!(work <= MOST_WORK)) return undefined;

  const targets = new Float32Array(stale.length * width);
  stale.forEach((row, at) => targets.set(denseRow(trained.vectors, width, row), at * width));
  const ofChanged = await sweepUsers(
    tagVectors,
    profileSubset(profiles, changed),
    rowSubset(packedRows(rated), changed),
    { ...options, usersPerTarget: USERS_PER_MOVIE },
  );
  const ofSame = await sweep({
    ...options,
    advance: undefined,
    profiles: profileSubset(profiles, same),
    rated: rowSubset(packedRows(rated), same),
    width,
    targets,
    targetNorms: Float64Array.from(stale, (row) => trained.norms[row]),
    targetMovies: stale.map((row) => trained.movies[row]),
    usersPerTarget: USERS_PER_MOVIE,
    targetsPerUser: MOVIES_PER_USER,
  });

  const staleAt = positionsOf(stale, earlierRows.length);
  const [topUsers, topUnrated] = BOARDS.map((board, at) => {
    const table = rankTable(earlierRows.length, USERS_PER_MOVIE);
    const [others, swept] = [renamed(ofChanged[board], changed), renamed(ofSame[board], same)];
    staleAt.forEach((place, row) => {
      if (place !== NO_INDEX) mergeRows(table, row, [swept, place], [others, row]);
      // Nothing is known of the unchanged users below the last one that was kept.
      else mergeRows(table, row, [kept[at], row], [others, row], { endsWithFirst: true });
    });
    return table;
  });
  const nearest = rankTable(users.length, MOVIES_PER_USER);
  const isStale = new Set(stale.map((row) => trained.movies[row]));
  const before = carried(earlier.nearest, earlierUsers, (movie) =>
    isStale.has(warm.laterMovies[movie]) ? NO_INDEX : warm.laterMovies[movie],
  );
  changed.forEach((user, at) => mergeRows(nearest, user, [before, user], [ofChanged.nearest, at]));
  same.forEach((user, at) => mergeRows(nearest, user, [before, user], [ofSame.nearest, at]));
  return { topUsers, topUnrated, nearest, hasCutRows: true };
}

/** Each has `NO_INDEX` for a row or a user that is new, changed or gone. */
type Changes = Record<'earlierRows' | 'earlierUsers' | 'laterUsers', Uint32Array>;

function changesOf(
  warm: WarmStart,
  { trained, width }: TagVectors,
  { likes }: Profiles,
  rated: PackedRows,
): Changes | undefined {
  const [vectors, profiles, ratings, { nearest }] = [
    warm.open(tagVectorsPart),
    warm.open(profilesPart),
    warm.open(ratingsPart),
    warm.open(audiencePart) ?? ({} as Partial<SweepTables>),
  ];
  if (!vectors || !profiles || !ratings || !nearest || vectors.tags.length !== width)
    return undefined;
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

/** These rows of a table, with each entry under its new index, and without those that have none. */
function carried(
  { length, indexes, scores }: RankTable,
  rows: Uint32Array,
  laterOf: (index: number, row: number) => number,
): RankTable {
  const table = rankTable(rows.length, length);
  rows.forEach((before, row) => {
    if (before === NO_INDEX) return;
    let next = row * length;
    for (let at = before * length; at < (before + 1) * length && indexes[at] !== NO_INDEX; at++) {
      const index = laterOf(indexes[at], row);
      if (index === NO_INDEX) continue;
      table.indexes[next] = index;
      table.scores[next++] = scores[at];
    }
  });
  return table;
}

function renamed(table: RankTable, users: Uint32Array): RankTable {
  return { ...table, indexes: table.indexes.map((at) => (at === NO_INDEX ? at : users[at])) };
}

type RowOf = readonly [table: RankTable, row: number];

/** Writes the best of two rows. Ties go to the lower index, as in a sweep. */
function mergeRows(
  { length, indexes, scores }: RankTable,
  row: number,
  [first, firstRow]: RowOf,
  [second, secondRow]: RowOf,
  { endsWithFirst = false } = {},
): void {
  let [a, b] = [firstRow * length, secondRow * length];
  for (let at = row * length; at < (row + 1) * length; at++) {
    if (endsWithFirst && first.indexes[a] === NO_INDEX) return;
    const isFirst =
      first.scores[a] > second.scores[b] ||
      (first.scores[a] === second.scores[b] && first.indexes[a] <= second.indexes[b]);
    indexes[at] = isFirst ? first.indexes[a] : second.indexes[b];
    scores[at] = isFirst ? first.scores[a++] : second.scores[b++];
  }
}
