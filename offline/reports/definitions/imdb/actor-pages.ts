import type { Report } from '../../report.js';

export default {
  description: "Each actor's career, best titles, generation and co-stars",
  parameters: {
    asOf: {
      type: 'integer',
      description: 'the year to which the age of the living runs',
      default: () => new Date().getUTCFullYear(),
    },
    actorId: {
      type: 'text',
      description: 'only this actor, such as nm0000001',
      optional: true,
      among: { table: 'imdb_principals', column: 'person_id', noun: 'actor' },
    },
  },
  tables: ['imdb_titles', 'imdb_ratings', 'acting_roles', 'actor_hits', 'actor_friends'],
  optionalTables: ['imdb_people'],
  uses: {
    imdb_titles: { columns: ['title_id', 'title', 'start_year', 'end_year'] },
    imdb_ratings: { columns: ['title_id', 'rating'] },
    imdb_principals: { rows: "category IN ('actor', 'actress', 'self')" },
  },
} satisfies Report;
