import { positionReport } from './position-report.js';

export default positionReport(['mmsi'], {
  description: 'The vessels with the most positions',
  parameters: { n: { type: 'integer', description: 'how many vessels', default: 1, least: 1 } },
});
