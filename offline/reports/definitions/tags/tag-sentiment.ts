import type { Report } from '../../report.js';

export default {
  description: 'How those who apply each tag rate the movies that they apply it to',
  tables: ['current_ratings', 'tags'],
} satisfies Report;
