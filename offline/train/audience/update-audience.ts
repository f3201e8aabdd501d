import {
  NO_INDEX,
  packedRows,
  type Profiles,
  rankTable,
  rowSubset,
  sweep,
  type Sweep,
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
import { profileSubset } from '../../../models/audience/profile-subset.js';
import {
  MOVIES_PER_USER,
  sweepUsers,
  USERS_PER_MOVIE,
} from '../../../models/audience/sweep-users.js';
import type { TagVectors } from '../../../models/audience/tag-vectors.js';
import type { WarmStart } from '../../../models/fitting/warm-start.js';
import { changesOf } from './audience-changes.js';
import { carried, mergeRows, renamed } from './rank-rows.js';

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
  const earlier = warm.open(audiencePart);
  const changes = earlier && changesOf(warm, earlier.nearest, tagVectors, profiles, rated);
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
