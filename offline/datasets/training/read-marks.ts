import { type MarkType, MOST_SHOWN } from '../../../models/events/mark.js';
import { Marks } from '../../../models/events/marks.js';
import type { Id } from '../../../models/ids.js';
import type { Dataset } from '../dataset.js';

interface MarkRow {
  readonly user_id: Id;
  readonly movie_id: Id;
  readonly type: MarkType;
  readonly time: number;
  readonly times: number;
}

/** The clicks, dismissals and showings of the files, with the log's laid over them. */
export async function readMarks(
  dataset: Dataset,
  logged: Marks,
  removals: string,
  latest: number,
): Promise<Marks> {
  if (!dataset.has('marks')) return logged;
  const marks = new Marks();
  const sql = `SELECT user_id, movie_id, type, CAST(least(coalesce(time, 0), ${latest}) AS DOUBLE) AS time, times, place
    FROM marks ${removals}`;
  const found = await dataset.rows<MarkRow & { place: number }>(sql, ['user_id', 'movie_id']);
  for (const { user_id, movie_id, type, time, times } of found.sort((a, b) => a.place - b.place)) {
    for (let left = Math.min(times, MOST_SHOWN); left > 0; left--)
      marks.record(user_id, movie_id, type, { timestamp: time, showing: left });
  }
  marks.follow(logged);
  return marks;
}
