import type { Report } from '../../../report.js';

export default {
  description: "Each year's lowest and highest rated movies",
  parameters: {
    from: { type: 'integer', description: 'the first year', default: 2005 },
    to: { type: 'integer', description: 'the last year', default: 2011 },
  },
  tables: ['cast_movies'],
} satisfies Report;
