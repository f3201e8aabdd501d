import type { ColumnNames } from '../dataset-options.js';

/**
 * How a cell is read. `text` is trimmed and `verbatim` is not; `time` becomes epoch seconds;
 * `flags` takes all the remaining fields, each 0 or 1; for `id`, see `tables/text-ids.ts`.
 */
export type ColumnType = 'id' | 'number' | 'time' | 'text' | 'verbatim' | 'flags';

export interface ColumnSpec {
  readonly name: string;
  readonly type: ColumnType;
  /** What messages call it. */
  readonly label: string;
  /** Headers that mean this column, in lower case and without separators; the likeliest first. */
  readonly headers: readonly string[];
  /** Its key in `--columns`. */
  readonly role?: keyof ColumnNames;
  /** A file may lack the column; every row then has `fallback`, or null. */
  readonly optional?: boolean;
  readonly fallback?: number;
  /** A cell may be empty. */
  readonly nullable?: boolean;
  /** In a piped file without a header, this last column takes all the remaining fields. */
  readonly takesRest?: boolean;
}

export interface FileTable {
  /** Matches the file's name, in lower case and without `.gz`. */
  readonly file: RegExp;
  /** In the order of a file without a header. */
  readonly columns: readonly ColumnSpec[];
  /** Of rows that agree in this column, the last is kept. */
  readonly key?: string;
  /** In a file with this delimiter, a quotation mark is ordinary text. */
  readonly unquotedWith?: string;
  /** The file is published in Latin-1, so that deserves no warning. */
  readonly latin1?: boolean;
}

/** A table computed from others. It is present when all that it needs are. */
export interface DerivedTable {
  readonly needs: readonly string[];
  readonly sql: string;
}

export type TableSpec = FileTable | DerivedTable;

export interface Layout {
  /** The table whose file marks a folder as having this layout. */
  readonly mainTable: string;
  /** Where a table has several specs, the first one that is present applies. */
  readonly tables: Readonly<Record<string, readonly TableSpec[]>>;
}
