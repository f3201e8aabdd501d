import type { Report } from '../../../report.js';

export default {
  description: 'Movies that are tagged both ways',
  parameters: {
    positive: { type: 'text', description: 'one tag contains this', default: 'good' },
    negative: {
      type: 'text',
      description: 'one tag contains this too, or another does',
      default: 'bad',
    },
  },
  tables: ['cast_movies', 'cast_tags', 'cast_tag_names'],
} satisfies Report;
