import { InputError } from '../../../common/input-error.js';
import { headerKey } from '../../../common/split-table.js';
import { COLUMN_ROLES, type ColumnNames } from '../dataset-options.js';
import { meaningOfName } from '../feedback/event-names.js';
import type { ReadContext } from '../read-context.js';
import { HEADERS, isOtherThanStars } from './headers.js';
import { placeOf, type Sample, valuesOf } from './sample.js';

export type Role = keyof ColumnNames | 'title' | 'genres' | 'year';
export type Choices = Partial<Record<Role, { readonly place: number; readonly why: string }>>;

interface Seen {
  readonly sample: Sample;
  readonly chosen: Choices;
  /** The places that no rule has taken. */
  readonly free: readonly number[];
}

interface ColumnRule {
  readonly role: Role;
  readonly why: string;
  /** −1 or undefined where it does not apply. */
  readonly find: (seen: Seen) => number | undefined;
}

const DATE =
  /^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?[ -]\p{L}{3,9}[ -]\d{2,4}|\p{L}{3,9} \d\d?,? \d{4})(\D.*)?$/u;
/** From 1998 to 2036, in seconds or finer. */
const EPOCH = /^(9\d{8}|1\d{9}|20\d{8})(\d{3}){0,3}([.,]\d+)?$/;
const NOT_OF_THE_EVENT =
  /releas|birth|premier|publish|joined|signup|regist|(id|number|phone|size)$/;
const isTime = (cell: string): boolean => DATE.test(cell) || EPOCH.test(cell);

const byName = (
  role: Role,
  keys: readonly string[],
  fits: (values: string[], seen: Seen) => boolean = () => true,
): ColumnRule => ({
  role,
  why: 'its name is known',
  find(seen) {
    const places = keys.map((key) => placeOf(seen.sample, [key]));
    return places.find(
      (place) => seen.free.includes(place) && fits(valuesOf(seen.sample, place), seen),
    );
  },
});
const hasWords = (values: string[]): boolean => values.some((cell) => /\p{L}/u.test(cell));
const isFullOf = ({ sample }: Seen, place: number, fits: (cell: string) => boolean): boolean => {
  const values = valuesOf(sample, place);
  return values.length > 0 && values.filter(fits).length >= 0.9 * values.length;
};
const only = (places: readonly number[]): number | undefined =>
  places.length === 1 ? places[0] : undefined;
const byOrder = (
  role: Role,
  fits: (seen: Seen, place: number) => boolean = () => true,
): ColumnRule => ({
  role,
  why: 'with no header, the order is taken to be user, movie, rating, time',
  find: (seen) => (seen.sample.header ? undefined : seen.free.find((place) => fits(seen, place))),
});

/** The first that finds a column for a role settles it. */
const COLUMN_RULES: readonly ColumnRule[] = [
  byName('user', HEADERS.user),
  byName('movie', HEADERS.movie),
  {
    ...byName('movie', HEADERS.title),
    why: 'no column has a movie id, so the title is the id too',
  },
  byName('event', HEADERS.event, (values, seen) => hasWords(values) && !isStatus(values, seen)),
  byName('rating', [...HEADERS.rating, ...HEADERS.count, ...HEADERS.thumb]),
  byName(
    'rating',
    [...HEADERS.flag, ...HEADERS.value, 'feedback'],
    (values) => !values.some(isTime),
  ),
  byName('time', HEADERS.time),
  // Beside ratings, a length is likelier to be the film's own.
  byName('progress', HEADERS.progress),
  byName(
    'duration',
    HEADERS.duration,
    (values, { chosen }) =>
      !chosen.progress &&
      !(chosen.rating && !chosen.event) &&
      !values.some((cell) => DATE.test(cell)),
  ),
  byName(
    'title',
    HEADERS.title.filter((key) => key !== 'name'),
  ),
  byName('genres', HEADERS.genres.slice(0, 2)),
  byName(
    'year',
    HEADERS.year,
    (_, { chosen, sample }) =>
      Boolean(chosen.title ?? chosen.genres) ||
      chosen.movie?.place === placeOf(sample, HEADERS.title),
  ),
  byOrder('user'),
  byOrder('movie'),
  byOrder('rating', (seen, place) => !isFullOf(seen, place, isTime)),
  byOrder('time'),
  {
    role: 'time',
    why: 'it is the only one that is full of dates',
    find: (seen) => only(datedPlaces(seen)),
  },
  {
    role: 'event',
    why: 'it is the only one that is full of the names of events',
    find: (seen) =>
      only(
        seen.free.filter(
          (place) =>
            isFullOf(seen, place, (cell) => meaningOfName(cell) !== undefined) &&
            !isStatus(valuesOf(seen.sample, place), seen),
        ),
      ),
  },
  {
    role: 'progress',
    why: 'it is the only one that is full of percentages',
    find: (seen) =>
      seen.chosen.rating
        ? undefined
        : only(
            seen.free.filter((place) =>
              isFullOf(seen, place, (cell) => /^[\d.,]+\s*%$/.test(cell)),
            ),
          ),
  },
  {
    role: 'duration',
    why: 'it is the only one that is full of lengths of time',
    find: (seen) =>
      seen.chosen.rating || seen.chosen.progress || !seen.chosen.time
        ? undefined
        : only(
            seen.free.filter((place) =>
              isFullOf(seen, place, (cell) => /^0?[0-5]:\d\d:\d\d$/.test(cell)),
            ),
          ),
  },
];

/** Where every row has stars, words such as "completed" beside them only describe the rating. */
function isStatus(names: readonly string[], { sample, chosen }: Seen): boolean {
  const stars = valuesOf(sample, chosen.rating?.place ?? placeOf(sample, HEADERS.rating));
  return (
    !isOtherThanStars(sample.header?.[chosen.rating?.place ?? -1]) &&
    stars.length === sample.rows.length &&
    new Set(stars).size > 1 &&
    stars.some((cell) => parseFloat(cell) > 1) &&
    names.every((name) => [undefined, 'watch', 'view'].includes(meaningOfName(name)))
  );
}

function datedPlaces(seen: Seen): number[] {
  return seen.free.filter(
    (place) =>
      isFullOf(seen, place, isTime) &&
      !NOT_OF_THE_EVENT.test(headerKey(seen.sample.header?.[place] ?? '')),
  );
}

/** Which column of a file of ratings is which. */
export function chooseColumns(sample: Sample, given: ColumnNames): Choices {
  const places = [...(sample.header ?? sample.rows[0]).keys()];
  const chosen: Choices = {};
  const seen = (): Seen => ({
    sample,
    chosen,
    free: places.filter((place) => !Object.values(chosen).some((choice) => choice.place === place)),
  });
  for (const role of COLUMN_ROLES) {
    const place = givenPlace(sample, given[role]);
    if (place >= 0) chosen[role] = { place, why: '--columns says so' };
  }
  for (const { role, why, find } of COLUMN_RULES) {
    if (chosen[role] || role in given) continue;
    const place = find(seen()) ?? -1;
    if (place >= 0) chosen[role] = { place, why };
  }
  return chosen;
}

/** A header that is a number is still a name. */
function givenPlace({ header = [], rows }: Sample, given: string | number | undefined): number {
  if (given === undefined) return -1;
  const name = String(given);
  const named = [header.indexOf(name), header.map(headerKey).indexOf(headerKey(name) || name)].find(
    (place) => place >= 0,
  );
  const place =
    /^\d+$/.test(name) && Number(name) <= Math.max(header.length, rows[0]?.length ?? 0)
      ? Number(name) - 1
      : -1;
  return named ?? place;
}

/** Stops where a file is of another shape, or where two readings are both likely. */
export function refuseDoubts(
  sample: Sample,
  chosen: Choices,
  label: string,
  { feedback, columns }: ReadContext,
): void {
  const { header, rows } = sample;
  if (!header) return;
  const free = [...header.keys()].filter(
    (place) => !Object.values(chosen).some((choice) => choice.place === place),
  );
  const isMark = (cell: string): boolean => /^(-?\d\d?([.,]\d+)?|NA|NaN)$/i.test(cell);
  const marked = free.filter((place) => valuesOf(sample, place).every(isMark));
  if (!chosen.movie && marked.length >= 8 && marked.length >= free.length - 1 && rows.length > 0) {
    throw new InputError(
      `${label} is a matrix, with a column for each movie. Save it with a row for each rating and the header userId,movieId,rating, as melt does in pandas and pivot_longer in R.`,
    );
  }
  if (
    !chosen.user &&
    columns.user === undefined &&
    placeOf(sample, [...HEADERS.title, 'titlename', 'const']) >= 0 &&
    free.length + Number(Boolean(chosen.rating)) < header.length &&
    !free.some(
      (place) =>
        /id$/.test(headerKey(header[place])) && !/^(imdb|tmdb)/.test(headerKey(header[place])),
    )
  ) {
    throw new InputError(
      `${label} has no column for the user, so it looks like one person's export. To get that person's list from a model, run usher recommend --model STORE --history on it. If it does have users, say --columns user=NAME.`,
    );
  }
  if (!chosen.user || !chosen.movie) return;
  const graded = marked.find(
    (place) =>
      header[place] !== '' &&
      !/season|episode|day|month|hour|age|gender|rank|index|id$/.test(headerKey(header[place])) &&
      isGraded(valuesOf(sample, place)),
  );
  if (
    graded !== undefined &&
    !feedback &&
    !(chosen.rating ?? chosen.event ?? chosen.duration ?? chosen.progress)
  ) {
    throw new InputError(
      `${label}: the column "${header[graded]}" may hold ratings. If it does, say --columns rating=${graded + 1}. If every row is just a watch, say --feedback watches.`,
    );
  }
}

/** Small numbers that vary, and that are no count of the rows. */
function isGraded(values: readonly string[]): boolean {
  const distinct = new Set(values).size;
  return (
    distinct > 1 &&
    (distinct < values.length || values.length < 5) &&
    values.every((cell) => !(parseFloat(cell) > 10))
  );
}
