import type { Report } from '../../report.js';

export default {
  description: 'How many movies were rated in each year, and how often',
  tables: ['yearly_ratings'],
  needsTimes: true,
} satisfies Report;
