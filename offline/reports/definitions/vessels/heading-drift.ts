import { positionReport } from './position-report.js';

export default positionReport(['station'], {
  description: 'How far heading and course differ, at each station',
});
