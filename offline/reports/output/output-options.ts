export const FORMATS = ['table', 'csv', 'json', 'parquet'] as const;

export type Format = (typeof FORMATS)[number];

export interface OutputOptions {
  readonly format: Format;
  /** Of CSV. The default is a comma. */
  readonly delimiter?: string;
  /** Whether CSV, or a table, starts with the names of its columns. By default it does. */
  readonly header?: boolean;
}
