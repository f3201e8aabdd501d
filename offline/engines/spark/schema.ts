import { sqlName } from '../duckdb.js';

/** A column, as Spark describes it in JSON. */
export interface SparkField {
  readonly name: string;
  readonly type: SparkType;
}

export type SparkType =
  | string
  | { readonly type: 'array'; readonly elementType: SparkType }
  | { readonly type: 'struct'; readonly fields: readonly SparkField[] };

/** DuckDB knows Spark's names for the plain types. */
export function duckDbType(type: SparkType): string {
  if (typeof type === 'string') return type;
  if (type.type === 'array') return `${duckDbType(type.elementType)}[]`;
  const fields = type.fields.map((field) => `${sqlName(field.name)} ${duckDbType(field.type)}`);
  return `STRUCT(${fields.join(', ')})`;
}
