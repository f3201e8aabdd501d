import { choice, type Report } from '../../report.js';

export default {
  description: 'The movies that are highly relevant to some genome tags, and yet poorly rated',
  parameters: {
    tags: {
      type: 'list',
      description: 'genome tags',
      default: ['action', 'classic', 'thriller'],
      among: { table: 'genome_tags', column: 'tag', noun: 'genome tag' },
    },
    minRelevance: { type: 'number', description: 'a relevance of at least this', default: 0.8 },
    maxRating: { type: 'number', description: 'a mean rating under this', default: 2.5 },
    match: choice('take the mean relevance to the tags, or the highest', 'mean', 'any'),
  },
  tables: ['movie_ratings', 'current_scores', 'genome_tags'],
  optionalTables: ['movies'],
} satisfies Report;
