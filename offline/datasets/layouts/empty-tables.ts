import type { DerivedTable } from './layout.js';

function emptyTable(columns: Readonly<Record<string, string>>): DerivedTable {
  const nulls = Object.entries(columns).map(([name, type]) => `CAST(NULL AS ${type}) AS ${name}`);
  return { needs: [], sql: `SELECT ${nulls.join(', ')} LIMIT 0` };
}

const RATING = { user_id: 'BIGINT', movie_id: 'BIGINT', rating: 'DOUBLE', time: 'BIGINT' };

/** They stand in for the files that a new service does not have, so that a log can be laid over them. */
export const NO_EVENTS = {
  ratings: emptyTable({ ...RATING, replaced: 'BOOLEAN' }),
  events: emptyTable({ ...RATING, kind: 'INTEGER', rated_at: 'BIGINT', place: 'INTEGER' }),
};

export const NO_MOVIES = emptyTable({ movie_id: 'BIGINT', title: 'STRING', genres: 'STRING' });
