import { integerColumn, named, numberColumn, time } from './columns.js';
import type { FileTable, Layout } from './layout.js';

const positions: FileTable = {
  file: named('positions'),
  usualName: 'a CSV file of AIS positions',
  columns: [
    { ...time, headers: [...time.headers, 'basedatetime'], optional: false, nullable: false },
    { ...integerColumn('station', 'station', 'stationid'), nullable: false },
    { ...integerColumn('mmsi', 'mmsi'), nullable: false },
    { ...numberColumn('longitude', 'longitude', 'lon'), unreported: true },
    { ...numberColumn('latitude', 'latitude', 'lat'), unreported: true },
    numberColumn('speed', 'speedoverground', 'sog', 'speed'),
    numberColumn('course', 'courseoverground', 'cog', 'course'),
    numberColumn('heading', 'heading', 'trueheading'),
    integerColumn('status', 'status', 'navigationalstatus'),
  ],
};

/** An AIS log. It is one file, which under any other name is known by its header. */
export const vesselsLayout: Layout = { mainTables: [], tables: { positions: [positions] } };
