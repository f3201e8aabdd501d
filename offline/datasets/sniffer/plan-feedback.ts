import { InputError } from '../../../common/input-error.js';
import { headerKey } from '../../../common/split-table.js';
import { COLUMN_ROLES } from '../dataset-options.js';
import type { Hints } from '../feedback/meaning.js';
import { numberColumn, textColumn } from '../layouts/columns.js';
import type { ColumnSpec, FileTable } from '../layouts/layout.js';
import { ratings } from '../layouts/ratings-layout.js';
import type { ReadContext } from '../read-context.js';
import { THUMB_WORDS } from '../tables/spellings.js';
import { type Choices, chooseColumns, refuseDoubts, type Role } from './column-rules.js';
import type { ColumnFinding } from './findings.js';
import { areFloatIds } from './float-ids.js';
import { HEADERS } from './headers.js';
import { columnFindings, type Sample, specAt, valuesOf } from './sample.js';

const [USER, MOVIE, RATING, TIME] = ratings.columns;
const COLUMNS: Readonly<Record<Role, ColumnSpec>> = {
  user: USER,
  movie: MOVIE,
  rating: RATING,
  time: TIME,
  event: { ...textColumn('event'), role: 'event', nullable: false },
  duration: { ...numberColumn('duration'), role: 'duration', spelling: 'duration' },
  progress: { ...numberColumn('progress'), role: 'progress', spelling: 'percent' },
  title: textColumn('title'),
  genres: textColumn('genres'),
  year: textColumn('year'),
};

export interface FeedbackPlan {
  readonly spec: FileTable;
  readonly hints: Hints;
  readonly chosen: Choices;
  readonly columns: readonly ColumnFinding[];
  /** The movie's id is its title. */
  readonly isTitled: boolean;
}

/** How to read the file of ratings. `listedIds` are some of the ids in the file of movies. */
export function planFeedback(
  sample: Sample,
  base: FileTable,
  listedIds: readonly string[] | undefined,
  context: ReadContext,
): FeedbackPlan {
  const {
    header,
    text,
    files: [{ label, format }],
  } = sample;
  const chosen = chooseColumns(sample, context.columns);
  refuseDoubts(sample, chosen, label, context);
  const valuesAt = (role: Role): string[] => valuesOf(sample, chosen[role]?.place ?? -1);
  const keyAt = (role: Role): string => headerKey(header?.[chosen[role]?.place ?? -1] ?? '');
  const roles = (Object.keys(COLUMNS) as Role[]).filter(
    (role, at) => at < 4 || chosen[role] || role in context.columns,
  );
  const hasFloatIds = areFloatIds(valuesAt('movie'), listedIds);
  refuseThousandsPoints(sample, valuesAt('duration'));
  const mayLackStars =
    context.unrated === 'empty' || Boolean(chosen.event ?? chosen.duration ?? chosen.progress);
  const columns = roles.map((role) => ({
    ...COLUMNS[role],
    // A place has become a name by now.
    ...(chosen[role] &&
      /^\d+$/.test(String(context.columns[role as 'user'])) && { role: undefined }),
    ...(role === 'movie' && hasFloatIds && { spelling: 'float' as const }),
    ...(role === 'rating' && mayLackStars && { nullable: true, unmissed: true }),
  }));
  const fields = roles.map((role) => chosen[role]?.place ?? -1);

  const isGiven = COLUMN_ROLES.some((role) => role in context.columns);
  const unfound = roles.find((role, at) => !chosen[role] && (at < 2 || role in context.columns));
  // Where a plain file has nothing new, the reader finds its columns again, and explains any fault.
  const isPlain =
    text &&
    !format &&
    (isGiven
      ? unfound && !/^\d+$/.test(String(context.columns[unfound as 'user'] ?? 1))
      : fields.every((field, at) => field === at || field < 0));
  if (text && !isPlain && unfound) {
    const found = header
      ? header
          .slice(0, 20)
          .map((name) => JSON.stringify(name))
          .join(', ')
      : `its ${text.width} columns`;
    throw new InputError(
      `${label}: no column for the ${unfound} among ${found}. Name it with --columns ${unfound}=NAME, or give its place from 1.`,
    );
  }
  if (
    new Set(fields.filter((field) => field >= 0)).size <
      fields.filter((field) => field >= 0).length &&
    (text || columns.some(({ role }, at) => !role && at < 4))
  ) {
    throw new InputError(`${label}: --columns names one column twice.`);
  }
  const words = [...THUMB_WORDS.up, ...THUMB_WORDS.down];
  const isTitled = HEADERS.title.includes(keyAt('movie'));
  return {
    spec: isPlain ? { ...base, columns } : specAt(sample, { ...base, columns }, fields),
    chosen,
    isTitled,
    hints: {
      label,
      valueName: header?.[chosen.rating?.place ?? -1],
      hasThumbWords: valuesAt('rating').some((cell) => words.includes(cell.toLowerCase())),
      statesItsScale: valuesAt('rating').some((cell) =>
        /[★⭐*½]|\d\s*([/%]|(out )?of|star)/i.test(cell),
      ),
      extras: roles.slice(4),
      keepsRows: isTitled || roles.length > 4,
    },
    columns: columnFindings(sample, (place) => {
      const role = roles.find((one) => chosen[one]?.place === place);
      return role && { role, why: chosen[role]?.why ?? '' };
    }),
  };
}

/** A spreadsheet that has decimal commas separates its cells otherwise, and may write 5975 as `5.975`. */
function refuseThousandsPoints(
  { delimiter, files: [{ label }] }: Sample,
  lengths: readonly string[],
): void {
  const pointed = lengths.find((cell) => cell.includes('.'));
  if (!pointed || (delimiter !== ';' && delimiter !== '\t')) return;
  if (!lengths.every((cell) => /^(0|[1-9]\d{0,2}(\.\d{3})*)$/.test(cell))) return;
  throw new InputError(
    `${label}: a length such as ${pointed} may have a decimal or a thousands point. Write thousands without the point, or decimals with a fourth place.`,
  );
}
