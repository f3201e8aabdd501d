import type { Generator } from './generate.js';

/** 4 M positions over a week. A few of the 2,000 vessels and 30 stations have most of them. */
export const ais: Generator = {
  name: 'ais',
  sql(scale, to) {
    const rows = Math.round(4e6 * scale);
    return `COPY (
      SELECT
        strftime(TIMESTAMP '2020-06-01' + to_seconds(i * 604800 // ${rows}), '%Y-%m-%dT%H:%M:%S.000Z') AS timestamp,
        CASE WHEN mast % 2 = 0 THEN 8006 + mast ELSE 10002 + mast END AS station,
        237000000 + vessel * 100 AS mmsi,
        (23 + 2 * uniform(i, 'longitude'))::DECIMAL(9, 6) AS longitude,
        (37 + uniform(i, 'latitude'))::DECIMAL(9, 6) AS latitude,
        (CASE WHEN status = 0 THEN 25 * uniform(i, 'speed') ELSE 0 END)::DECIMAL(4, 1) AS speedoverground,
        CASE WHEN uniform(i, 'no course') > 0.02 THEN course::DECIMAL(4, 1) END AS courseoverground,
        CASE WHEN uniform(vessel, 'no compass') < 0.15 THEN 511
          ELSE (course::INTEGER + 350 + pick(i, 'drift', 21)) % 360 END AS heading,
        status
      FROM (
        SELECT i, zipf(i, 'vessel', 2000, 20) AS vessel, 359.9 * uniform(i, 'course') AS course,
          zipf(vessel * 3 + pick(i, 'nearby', 3), 'station', 30, 1) AS mast,
          [0, 5, 15, 1, 7, 8, 3, 2][1 + zipf(vessel * 100 + i * 28 // ${rows}, 'status', 8, 0.4)] AS status
        FROM range(${rows}) AS rows(i))
    ) ${to('ais.csv', 'HEADER')}`;
  },
};
