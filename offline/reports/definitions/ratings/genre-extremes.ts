import type { Report } from '../../report.js';

export default {
  description: "The rarest and the commonest genre among the years' most rated movies",
  tables: ['yearly_winners', 'folded_genres'],
  needsTimes: true,
} satisfies Report;
