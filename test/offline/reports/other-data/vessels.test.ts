import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratch } from '../../../support/scratch.js';
import {
  average,
  distinct,
  expectRows,
  type Given,
  known,
  open,
  openConverted,
  type Opened,
  sorted,
} from './harness.js';
import { HEADER, log, text } from './vessel-sample.js';

const MEANINGS = new Map<number | null, string>([
  [0, 'under way using engine'],
  [1, 'at anchor'],
  [5, 'moored'],
  [15, 'undefined'],
]);

type Position = (typeof log)[number];

const dayOf = ({ time }: Position) => time.slice(0, 10);
const valid = log.filter((p) =>
  [p.heading, p.course].every((a) => a !== null && a >= 0 && a <= 360),
);

function grouped(rows: Position[], keys: (row: Position) => (string | number | null)[]) {
  const keyOf = (row: Position) => String(keys(row));
  return distinct(sorted(rows, keys).map(keyOf)).map((key) =>
    rows.filter((row) => keyOf(row) === key),
  );
}

const largest = (groups: Position[][], n: string) =>
  sorted(groups, (group) => [-group.length]).slice(0, +n);

const plain: Record<string, (rows: Position[], given: Given) => object[]> = {
  'positions-per-station-day': (rows) =>
    grouped(rows, (p) => [p.station, dayOf(p)]).map((group) => ({
      station: group[0].station,
      day: dayOf(group[0]),
      positions: group.length,
    })),
  'most-tracked-vessel': (rows, { n = '1' }) =>
    largest(
      grouped(rows, (p) => [p.mmsi]),
      n,
    ).map((group) => ({ mmsi: group[0].mmsi, positions: group.length })),
  'shared-vessel-speed': (rows, { stations = '8006,10003', weight }) => {
    const [first, second] = stations.split(',').map((id) => rows.filter((p) => p.station === +id));
    const paired = first.flatMap((a) =>
      second.flatMap((b) => (a.mmsi === b.mmsi && dayOf(a) === dayOf(b) ? [a, b] : [])),
    );
    const speeds = (weight === 'pairs' ? paired : distinct(paired)).map(({ speed }) => speed);
    return [{ avgSpeed: average(known(speeds)), positions: distinct(paired).length }];
  },
  'heading-drift': (rows) =>
    grouped(rows, (p) => [p.station]).map((group) => {
      const gaps = group.flatMap((p) =>
        p.heading === null || p.course === null ? [] : [Math.abs(p.heading - p.course)],
      );
      const angles = gaps.map((gap) =>
        Math.min(...[0, 360, 720].map((turn) => Math.abs(gap - turn))),
      );
      return {
        station: group[0].station,
        meanAbsDifference: average(gaps),
        meanAngle: average(angles),
      };
    }),
  'top-statuses': (rows, { n = '3' }) =>
    largest(
      grouped(rows, (p) => [p.status]),
      n,
    ).map((group) => ({
      status: group[0].status,
      meaning: MEANINGS.get(group[0].status) ?? null,
      positions: group.length,
    })),
};

const QUESTIONS: [string, Given][] = [
  ['most-tracked-vessel', { n: '20' }],
  ['top-statuses', { n: '20' }],
  ['shared-vessel-speed', { weight: 'pairs' }],
  ['shared-vessel-speed', { stations: '77,8006', weight: 'pairs' }],
  ['shared-vessel-speed', { stations: '77,78' }],
  ...Object.keys(plain).map((name): [string, Given] => [name, {}]),
];

describe('the vessel reports', () => {
  let ais: Opened;
  beforeAll(async () => {
    ais = await open({ 'harbour.csv': text }, { inPlace: true });
  });

  it.each(QUESTIONS)('%s %j is as a plain computation gives', async (name, given) => {
    expectRows(await ais.report(name, given), plain[name](valid, given));
    expectRows(await ais.report(name, { ...given, keepInvalid: 'true' }), plain[name](log, given));
  });

  it('give the same from Parquet', async () => {
    const converted = await openConverted({ 'harbour.csv': text });
    for (const name in plain) expectRows(await converted.report(name), plain[name](valid, {}));
  });

  it('warn of the rows that they drop, and of a station that is not there', async () => {
    ais.warnings.length = 0;
    await ais.report('top-statuses');
    await ais.report('shared-vessel-speed', { keepInvalid: 'true', stations: '77,port' });
    expect(ais.warnings).toEqual([
      expect.stringContaining(`Dropped ${log.length - valid.length} of the rows`),
      'The log has no station "port".',
    ]);
  });

  it.each(['77', '77,77', '1,2,3'])('refuse the stations %s', async (stations) => {
    await expect(ais.report('shared-vessel-speed', { stations })).rejects.toThrow(
      '2 different values',
    );
  });

  it('take a log with no rows', async () => {
    const empty = await open({ 'harbour.csv': HEADER });
    for (const name in plain) expectRows(await empty.report(name), plain[name]([], {}));
  });
});

describe('an AIS log', () => {
  const row = (time: string, heading = '') => `${time},1,2,-23.5,37.9,0.5,10,${heading},5\n`;
  const clean = HEADER + row('2020-01-05T23:59:59.9Z');

  it.each([
    clean,
    gzipSync(clean),
    Buffer.from(`\ufeffA log\r\n${clean}`, 'utf16le'),
    HEADER + row('2020-01-05 23:59:59'),
    HEADER + row('2020-01-06T01:59:59+02:00', 'NaN'),
    HEADER + row('1578268799000'),
    'MMSI;Station;Time Stamp;Lon;Lat;SOG;COG;Heading;Status\n2;1;05.01.2020 23:59:59;-23,5;37,9;0,5;10;;5,0\n',
  ])('is known by its header, under any name (%#)', async (content) => {
    const { table } = await open(join(scratch({ 'week 2.log': content }), 'week 2.log'));
    expect(await table('positions')).toEqual([
      [1_578_268_799, 1, 2, -23.5, 37.9, 0.5, 10, null, 5],
    ]);
  });

  it.each([
    [clean + row('2020-02-30T00:00:00Z'), 'line 3: the time "2020-02-30T00:00:00Z" is not'],
    [clean + row('NA'), 'line 3: the time "NA" is not'],
    [clean + row('2020-01-05T00:00:00Z', 'north'), 'line 3: the heading "north" is not'],
    [clean.replace('station', 'mast'), 'line 1: no column for the station'],
  ])('is refused with its line and cause (%#)', async (content, message) => {
    await expect((await open({ 'log.csv': content })).table('positions')).rejects.toThrow(message);
  });
});
