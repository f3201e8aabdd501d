import type { Report } from '../../report.js';

export default {
  description: "Each year's best rated title",
  parameters: {
    minVotes: {
      type: 'integer',
      description: 'a title has at least this many votes',
      default: 0,
      least: 0,
    },
  },
  tables: ['imdb_titles', 'imdb_ratings'],
} satisfies Report;
