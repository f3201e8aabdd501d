import { InputError } from '../../common/input-error.js';
import { makeCurrent } from '../datasets/current-data.js';
import { type DatasetOptions, type DuckDbDataset, openDataset } from '../datasets/open-dataset.js';
import type { Findings } from '../datasets/sniffer/findings.js';

/** What training would make of a data set. */
export interface Inspection extends Findings {
  readonly counts?: Readonly<Record<string, number>>;
  /** Null where there are no stars. */
  readonly scale?: {
    readonly low: number;
    readonly high: number;
    readonly likeAbove: number;
  } | null;
  /** ISO 8601. Null where there are no times. */
  readonly span?: { readonly from: string; readonly to: string } | null;
  /** Why training would stop, if it would. */
  readonly error?: string;
}

/** Reads all the ratings and the movies, but only the start of the other files. */
export async function inspect(source: string, options: DatasetOptions = {}): Promise<Inspection> {
  const dataset = await openDataset(source, options);
  const { findings } = dataset.context;
  try {
    if (!dataset.has('ratings')) {
      return {
        ...findings,
        error: `${source} has no ratings to train on. Its tables, for reports, are ${dataset.tables.join(', ')}.`,
      };
    }
    const facts = await factsOf(dataset, options);
    return { ...findings, ...facts };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...findings, error: error.message };
  } finally {
    await dataset.close();
  }
}

async function factsOf(
  dataset: DuckDbDataset,
  { ratingScale }: DatasetOptions,
): Promise<Pick<Inspection, 'counts' | 'scale' | 'span'>> {
  const { database } = dataset;
  const { scale } = await makeCurrent(dataset, undefined, { ratingScale });
  const main = dataset.mainTable;
  if (dataset.has('movies')) await dataset.load('movies');
  const [{ first, last, rows, timed, ratings }] = await database.rows<
    Record<'first' | 'last' | 'rows' | 'timed' | 'ratings', number>
  >(
    `SELECT min(time)::DOUBLE AS first, max(time)::DOUBLE AS last, count(*)::DOUBLE AS rows, count(time)::DOUBLE AS timed, count(rating)::DOUBLE AS ratings FROM ${main}`,
  );
  const [{ users, alone }] = await database.rows<Record<'users' | 'alone', number>>(
    `SELECT count(*)::DOUBLE AS users, count_if(own = 1)::DOUBLE AS alone FROM (SELECT count(*) AS own FROM ${main} GROUP BY user_id)`,
  );
  await database.run(`CREATE TABLE had AS SELECT DISTINCT movie_id FROM ${main}`);
  const movies = await database.number('SELECT count(*) FROM had');
  const unlisted = dataset.has('movies')
    ? await database.number('SELECT count(*) FROM had ANTI JOIN movies USING (movie_id)')
    : 0;
  const day = (seconds: number): string => new Date(1000 * seconds).toISOString();

  if (unlisted > 0)
    dataset.warn(
      `${unlisted} of the ${movies} movies that people had are not in the file of movies.${unlisted === movies ? ' Do both write ids alike?' : ''}`,
    );
  if (alone > users / 2)
    dataset.warn(
      `${alone} of the ${users} users have had only one movie, so there is little to learn from. Is the column of users the right one?`,
    );
  if (timed > 0 && timed < rows)
    dataset.warn(`${rows - timed} of the ${rows} rows have no time, and count as the oldest.`);
  if (1000 * last > Date.now() + 86_400_000)
    dataset.warn(`The latest time, ${day(last)}, lies in the future.`);
  return {
    counts: { users, movies, ratings, ...(rows > ratings && { watchesAndThumbs: rows - ratings }) },
    scale: ratings > 0 ? scale : null,
    span: timed > 0 ? { from: day(first), to: day(last) } : null,
  };
}
