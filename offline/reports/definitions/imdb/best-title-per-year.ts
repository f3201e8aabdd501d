import { type Report, threshold } from '../../report.js';

export default {
  description: "Each year's best rated title",
  parameters: { minVotes: threshold('a title has at least this many votes', 0) },
  tables: ['imdb_titles', 'imdb_ratings'],
} satisfies Report;
