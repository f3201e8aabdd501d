import { positionReport } from './position-report.js';

export default positionReport({
  description: 'How many positions each station took each day',
});
