import { largeBuffer } from '../../../kernels/index.js';
import { afterSeeing, KIND } from '../../../models/events/seen.js';
import { type Id, IdIndex } from '../../../models/ids.js';
import { Changes } from '../../../models/ratings/changes.js';
import { entryOf, type History } from '../../../models/ratings/history.js';
import { clampToScale } from '../../../models/ratings/rating-scale.js';
import { type RatingFrame, type RatingMatrix, rowOf } from '../../../models/ratings/ratings.js';
import type { Logged } from './logged.js';

/** Those that a model of this log needs. */
export function loggedIds(
  logged: Logged,
): Record<'userIds' | 'movieIds', Id[]> & { pairCount: number } {
  const [userIds, movieIds] = [[] as Id[], new Set(logged.changes.keys())];
  let pairCount = 0;
  for (const pairs of logged.byUser()) {
    userIds.push(pairs[0].userId);
    for (const { movieId } of pairs) movieIds.add(movieId);
    pairCount += pairs.length;
  }
  return { userIds, movieIds: [...movieIds], pairCount };
}

/** The files' ratings with the log's entries laid over them, as a service lays them. `frame` has the ids of both. */
export function withLoggedEntries(
  files: RatingMatrix,
  logged: Logged,
  pairCount: number,
  { userIds, movieIds, scale }: RatingFrame,
): RatingMatrix {
  if (pairCount === 0) return files;
  const [users, movies] = [new IdIndex(userIds), new IdIndex(movieIds)];
  const changesOf = new Map<number, Changes>();
  for (const pairs of logged.byUser()) {
    const [user, changes] = [users.intern(pairs[0].userId), new Changes()];
    const own = rowOf(files, user);
    for (const { movieId, seen } of pairs) {
      const movie = movies.intern(movieId);
      const before = entryOf(own, movie);
      const after = afterSeeing(before, { ...seen, value: clampToScale(seen.value, scale) });
      if (after !== before) changes.set(movie, after);
    }
    changesOf.set(user, changes);
  }
  return joinRows(
    files,
    files.columns.length + pairCount,
    (user) => changesOf.get(user)?.over(rowOf(files, user)) ?? rowOf(files, user),
  );
}

function joinRows(
  files: RatingMatrix,
  room: number,
  historyOf: (user: number) => History,
): RatingMatrix {
  const offsets = new Uint32Array(files.offsets.length);
  const buffer = (): ArrayBuffer => largeBuffer(4 * room);
  const [columns, times, values] = [
    new Uint32Array(buffer()),
    new Uint32Array(buffer()),
    new Float32Array(buffer()),
  ];
  // Files with no order gain none from a log.
  const ranks = files.ranks && new Uint32Array(buffer());
  let kinds: Uint16Array | undefined;
  let size = 0;
  for (let user = 0; user + 1 < offsets.length; offsets[++user] = size) {
    const history = historyOf(user);
    columns.set(history.movies, size);
    values.set(history.values, size);
    times.set(history.times ?? [], size);
    ranks?.set(history.ranks ?? [], size);
    if (history.kinds) (kinds ??= new Uint16Array(room).fill(KIND.rate)).set(history.kinds, size);
    size += history.movies.length;
  }
  const cut = <T extends Uint16Array | Uint32Array | Float32Array>(array: T): T =>
    array.subarray(0, size) as T;
  return {
    offsets,
    columns: cut(columns),
    values: cut(values),
    times: cut(times),
    ranks: ranks && cut(ranks),
    ...(kinds && { kinds: cut(kinds) }),
  };
}
