import { positionReport } from './position-report.js';

export default positionReport(['time', 'station'], {
  description: 'How many positions each station took each day',
});
