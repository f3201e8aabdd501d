import type { Progress } from '../../common/progress.js';

/** What the header of a ratings file calls its columns, where they are not recognised. */
export interface ColumnNames {
  readonly user?: string;
  readonly movie?: string;
  readonly rating?: string;
  readonly time?: string;
}

export interface DatasetOptions {
  readonly threads?: number;
  /** Count bad rows and write them to a file of rejects, instead of stopping at the first. */
  readonly skipBadRows?: boolean;
  readonly columns?: ColumnNames;
  readonly progress?: Progress;
  /** Holds `downloads/` and `rejects/`. The default is `var`, in the working directory. */
  readonly varFolder?: string;
  /** Past this, DuckDB spills to disk. The default is DuckDB's: 80% of the machine's memory. */
  readonly memoryLimitBytes?: number;
  /**
   * For reports. A converted data set is queried in its files, so its tables are views, with no
   * `rowid`; and of any other, the `unreported` columns are not read.
   */
  readonly inPlace?: boolean;
  /** For training on Spark, where rows have no order: `ratings` gains the column `row_place`. */
  readonly withRowPlaces?: boolean;
  /** The order of the rows is to be trusted, so data that may have lost it gets a warning. */
  readonly ordered?: boolean;
  /** The most that a zip, or one gzipped file, may unpack to. The default is 16 GiB. */
  readonly maxUnpackedBytes?: number;
}
