import { withLog } from '../../services/ratings/open-log.js';

/** Copies a log's rows, in any database, and gives a function that puts them back. */
export async function backUp(location: string) {
  const [[head], batches] = await withLog(location, ({ database }) =>
    Promise.all(
      ['usher_log', 'usher_batches'].map((table) => database.rows(`SELECT * FROM ${table}`)),
    ),
  );
  return () =>
    withLog(location, async ({ database }) => {
      await database.rows('DELETE FROM usher_batches');
      for (const batch of batches)
        await database.rows(
          'INSERT INTO usher_batches VALUES ($1, $2, $3, $4, $5)',
          ...Object.values(batch),
        );
      await database.rows('UPDATE usher_log SET size = $1', head.size);
    });
}
