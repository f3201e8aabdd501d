import { movieId, numberColumn, time, userId } from '../layouts/columns.js';
import type { TablePlan } from '../layouts/layout.js';
import type { ColumnFinding } from './findings.js';
import { HEADERS } from './headers.js';
import { columnFindings, placeOf, type Sample, specAt } from './sample.js';

const COLUMNS = [userId, movieId, numberColumn('share', ...HEADERS.progress), time];
const ROLES = ['user', 'movie', 'progress', 'time'];

/** For a file of reports of progress that lies beside the ratings. Undefined for any other file. */
export function planViewings(
  sample: Sample,
): { plans: Record<string, TablePlan>; columns: ColumnFinding[] } | undefined {
  const places = COLUMNS.map(({ headers }) => placeOf(sample, headers));
  if (places.includes(-1)) return undefined;
  const spec = specAt(sample, { file: /^$/, columns: COLUMNS }, places);
  // As in a viewing log, the shares are percentages unless nearly all are up to 10.
  const sql = `SELECT user_id, movie_id, share / top AS share, time FROM viewing_rows
    CROSS JOIN (SELECT if(avg(if(share > 10, 1, 0)) < 0.05, 1, 100) AS top FROM viewing_rows)`;
  return {
    plans: {
      viewing_rows: { spec, files: [...sample.files] },
      viewings: { needs: ['viewing_rows'], sql },
    },
    columns: columnFindings(sample, (place) =>
      places.includes(place)
        ? { role: ROLES[places.indexOf(place)], why: 'its name is known' }
        : undefined,
    ),
  };
}
