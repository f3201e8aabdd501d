import type { Report } from '../../report.js';

export default {
  description: "Each year's most rated movie",
  tables: ['yearly_winners'],
  optionalTables: ['movies'],
  needsTimes: true,
} satisfies Report;
