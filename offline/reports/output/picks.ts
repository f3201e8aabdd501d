import type { Writable } from 'node:stream';
import { withScratchFolder } from '../../../common/scratch-folder.js';
import { writeAtomically } from '../../../common/write-atomically.js';
import type { Id } from '../../../models/ids.js';
import type { RecommendedMovie } from '../../../models/queries/recommend.js';
import { encodeTextIds, textColumnOf } from '../../datasets/tables/text-ids.js';
import { DuckDb } from '../../engines/duckdb.js';
import type { Format } from './output-options.js';
import { resultOf } from './result.js';
import { printResult, writeResult } from './write-result.js';

const LISTS_PER_APPEND = 1000;

export interface Picks {
  readonly userId: Id | null;
  readonly items: readonly Pick<RecommendedMovie, 'movieId' | 'title' | 'score'>[];
}

/** Writes a row per pick, as a report is written: to a file, or else to a stream. */
export function writePicks(
  lists: AsyncIterable<Picks>,
  format: Format,
  out: string | Writable,
): Promise<void> {
  return withScratchFolder(async (folder) => {
    const database = await DuckDb.open({ folder });
    const ready = async (): ReturnType<typeof resultOf> => {
      await fill(database, lists);
      return resultOf(database, 'SELECT userId, rank, movieId, title, score FROM picks');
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

async function fill(database: DuckDb, lists: AsyncIterable<Picks>): Promise<void> {
  const ids = ['userId', 'movieId'].map((id) => `${id} BIGINT, ${textColumnOf(id)} TEXT`);
  await database.run(
    `CREATE TABLE picks (${ids.join(', ')}, rank INTEGER, title TEXT, score DOUBLE)`,
  );
  const waiting: Picks[] = [];
  const append = (): Promise<void> =>
    database.append('picks', (appender) => {
      const text = (cell: Id | null): void =>
        typeof cell === 'string' ? appender.appendVarchar(cell) : appender.appendNull();
      for (const { userId, items } of waiting.splice(0)) {
        items.forEach(({ movieId, title, score }, place) => {
          for (const id of [userId, movieId]) {
            if (typeof id === 'number') appender.appendBigInt(BigInt(id));
            else appender.appendNull();
            text(id);
          }
          appender.appendInteger(place + 1);
          text(title);
          appender.appendDouble(score);
          appender.endRow();
        });
      }
    });
  for await (const list of lists) if (waiting.push(list) === LISTS_PER_APPEND) await append();
  await append();
  await encodeTextIds(database, 'picks', []);
}
