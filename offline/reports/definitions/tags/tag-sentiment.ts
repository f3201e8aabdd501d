import type { Report } from '../../report.js';
import { count } from './parameters.js';

export default {
  description: 'How those who apply each tag rate the movies that they apply it to',
  parameters: {
    count: {
      ...count,
      description: "take a user's rating once, or once for each time that they applied the tag",
    },
  },
  tables: ['current_ratings', 'tags'],
} satisfies Report;
