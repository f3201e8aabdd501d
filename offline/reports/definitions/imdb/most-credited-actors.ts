import type { Report } from '../../report.js';

export default {
  description: 'The actors with the most titles',
  parameters: { n: { type: 'integer', description: 'how many actors', default: 10, least: 1 } },
  tables: ['imdb_principals'],
  optionalTables: ['imdb_people'],
} satisfies Report;
