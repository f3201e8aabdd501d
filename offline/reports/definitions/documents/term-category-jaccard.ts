import type { Report } from '../../report.js';

export default {
  description: 'The Jaccard index of each term and category that share a document',
  parameters: {
    minJaccard: {
      type: 'number',
      description: 'the least index to list',
      default: 0,
      least: 0,
      most: 1,
    },
  },
  tables: ['document_terms', 'numbered_labels', 'term_category_counts', 'stems'],
  warnings: [
    `SELECT concat('The stem map lacks ', count(DISTINCT term_id), ' of the terms, so their stem is null.')
     FROM document_terms ANTI JOIN stems USING (term_id) HAVING count(*) > 0`,
  ],
} satisfies Report;
