import { choice } from '../../report.js';
import { positionReport } from './position-report.js';

export default positionReport(['time', 'station', 'mmsi', 'speed'], {
  description: 'The mean speed of vessels on the days when two stations both saw them',
  parameters: {
    stations: { type: 'list', description: 'two stations', default: ['8006', '10003'], length: 2 },
    weight: choice(
      'average over positions, or over pairs of one at each station',
      'positions',
      'pairs',
    ),
  },
  warnings: [
    `SELECT concat('The log has no station "', given, '".')
     FROM (SELECT explode(:stations) AS given)
     ANTI JOIN (SELECT DISTINCT station FROM checked_positions) ON station = try_cast(given AS DOUBLE)
     ORDER BY given`,
  ],
});
