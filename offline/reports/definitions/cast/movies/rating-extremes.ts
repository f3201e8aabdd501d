import type { Report } from '../../../report.js';

export default {
  description: 'The most rated, highest and lowest rated movies',
  tables: ['cast_movies'],
} satisfies Report;
