import type { Parameter, Report } from '../../report.js';

const keepInvalid: Parameter = {
  type: 'boolean',
  description: 'keep rows whose heading or course is missing or outside 0 to 360',
  default: false,
};

const droppedRows = `
  SELECT concat('Dropped ', count(*), ' of the rows, whose heading or course is missing or outside ',
    '0 to 360. --param keepInvalid=true keeps them.')
  FROM checked_positions WHERE NOT (is_valid OR :keepInvalid) HAVING count(*) > 0`;

/** Adds what every report over vessel positions has. It reads `columns`, the heading and the course. */
export function positionReport(columns: readonly string[], report: Omit<Report, 'tables'>): Report {
  return {
    ...report,
    parameters: { ...report.parameters, keepInvalid },
    tables: ['checked_positions'],
    uses: { positions: { columns: [...columns, 'heading', 'course'] } },
    warnings: [droppedRows, ...(report.warnings ?? [])],
  };
}
