import { indexes } from '../../../support/numbers.js';
import { chooser, lines } from './harness.js';

export const HEADER =
  'timestamp,station,mmsi,longitude,latitude,speedoverground,courseoverground,heading,status\n';

const choose = chooser(3);
export const log = indexes(160).map(() => ({
  // The same day of two months, and both sides of a midnight.
  time: choose(['2020-01-05T23:59:59.900Z', '2020-01-06T00:00:00Z', '2020-02-05T12:00:00Z']),
  station: choose([8006, 8006, 10003, 77]),
  mmsi: 237_000_000 + choose(indexes(9)),
  speed: choose([0, 3.5, 12.1, 20, null]),
  course: choose([0, 1, 180.5, 359, 360, 360.1, null]),
  heading: choose([0, 1, 90, 359, 360, 511, -1, null]),
  status: choose([0, 1, 5, 15, 99, null]),
}));
export const text =
  HEADER +
  lines(
    log.map((p) => [p.time, p.station, p.mmsi, 23.5, 37.9, p.speed, p.course, p.heading, p.status]),
    ',',
    '',
  );
