import type { Report } from '../../../report.js';

export default {
  description: 'Every movie by year, the best rated first',
  tables: ['cast_movies'],
} satisfies Report;
