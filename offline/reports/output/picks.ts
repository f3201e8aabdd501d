import type { Writable } from 'node:stream';
import { type DuckDBAppender, VARCHAR } from '@duckdb/node-api';
import { withScratchFolder } from '../../../common/scratch-folder.js';
import { writeAtomically } from '../../../common/write-atomically.js';
import type { Id } from '../../../models/ids.js';
import { encodeTextIds, textColumnOf } from '../../datasets/tables/text-ids.js';
import { DuckDb } from '../../engines/duckdb.js';
import type { Format } from './output-options.js';
import { resultOf } from './result.js';
import { printResult, writeResult } from './write-result.js';

/** Several people's lists, end to end. Columns are far quicker than objects to send and to append. */
export interface Picks {
  readonly userIds: readonly (Id | null)[];
  /** Of each person's list. */
  readonly lengths: readonly number[];
  readonly movieIds: readonly Id[];
  readonly scores: readonly number[];
  readonly titles: ReadonlyMap<Id, string | null>;
}

/** Writes a row per pick, as a report is written: to a file, or else to a stream. */
export function writePicks(
  lists: AsyncIterable<Picks> | Iterable<Picks>,
  format: Format,
  out: string | Writable,
): Promise<void> {
  return withScratchFolder(async (folder) => {
    const database = await DuckDb.open({ folder });
    const ready = async (): ReturnType<typeof resultOf> => {
      await fill(database, lists);
      return resultOf(
        database,
        `SELECT user_id AS userId, rank, movie_id AS movieId, title, score
         FROM picks JOIN people USING (person) JOIN movies USING (movie) ORDER BY person, rank`,
      );
    };
    try {
      // A file that cannot be written is refused before any list is made.
      if (typeof out === 'string')
        await writeAtomically(out, async (draft) => writeResult(await ready(), draft, { format }));
      else await printResult(await ready(), out, { format });
    } finally {
      database.close();
    }
  });
}

/** Each id and title is appended once, and a pick is four numbers. */
async function fill(
  database: DuckDb,
  lists: AsyncIterable<Picks> | Iterable<Picks>,
): Promise<void> {
  const idColumns = (name: string): string => `${name} BIGINT, ${textColumnOf(name)} TEXT`;
  await database.run(`CREATE TABLE people (person INTEGER, ${idColumns('user_id')});
    CREATE TABLE movies (movie INTEGER, ${idColumns('movie_id')}, title TEXT);
    CREATE TABLE picks (person INTEGER, rank INTEGER, movie INTEGER, score DOUBLE)`);
  const known = new Map<Id, { movie: number; title: string | null }>();
  let peopleCount = 0;
  for await (const { userIds, lengths, movieIds, scores, titles } of lists) {
    for (const [id, title] of titles)
      if (!known.has(id)) known.set(id, { movie: known.size, title });
    const [people, ranks, movies] = [0, 1, 2].map(() => new Int32Array(scores.length));
    for (let list = 0, at = 0; list < lengths.length; list++) {
      for (let rank = 1; rank <= lengths[list]; rank++, at++) {
        people[at] = peopleCount + list;
        ranks[at] = rank;
        movies[at] = known.get(movieIds[at])?.movie ?? -1;
      }
    }
    await database.appendVectors('picks', [people, ranks, movies, new Float64Array(scores)]);
    await database.append('people', (appender) => {
      for (const id of userIds) {
        appendNumberedId(appender, peopleCount++, id);
        appender.endRow();
      }
    });
  }
  await database.append('movies', (appender) => {
    for (const [id, { movie, title }] of known) {
      appendNumberedId(appender, movie, id);
      appender.appendValue(title, VARCHAR);
      appender.endRow();
    }
  });
  await encodeTextIds(database, 'movies', []);
  await encodeTextIds(database, 'people', ['movies']);
}

function appendNumberedId(appender: DuckDBAppender, number: number, id: Id | null): void {
  appender.appendInteger(number);
  if (typeof id === 'number') appender.appendBigInt(BigInt(id));
  else appender.appendNull();
  if (typeof id === 'string') appender.appendVarchar(id);
  else appender.appendNull();
}
