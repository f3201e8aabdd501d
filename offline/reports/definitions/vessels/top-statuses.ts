import { positionReport } from './position-report.js';

export default positionReport(['status'], {
  description: 'The commonest navigational statuses',
  parameters: { n: { type: 'integer', description: 'how many statuses', default: 3, least: 1 } },
});
