import type { Report } from '../../report.js';

export default {
  description: "Each decade's commonest genre",
  tables: ['imdb_titles'],
} satisfies Report;
