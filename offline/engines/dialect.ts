/**
 * Reports and derived tables are written in the SQL that DuckDB and Spark 4 share. Where they share no name for a
 * function, they use Spark's, and DuckDB learns it here.
 */
export const DUCKDB_MACROS: readonly string[] = [
  'array_join(items, separator) AS array_to_string(items, separator)',
  'array_remove(items, unwanted) AS list_filter(items, lambda item: item <> unwanted)',
  'collect_list(item) AS list(item)',
  'explode(items) AS unnest(items)',
  'sequence(first, last) AS generate_series(first, last)',
  'size(items) AS len(items)',
  'sort_array(items) AS list_sort(items)',
  // With no zone, so in UTC, and many times faster than to_timestamp.
  'timestamp_seconds(seconds) AS make_timestamp(seconds * 1000000)',
];

const LITERAL_OR_PARAMETER = /'[^']*'|--.*|::|(?<!\w):([A-Za-z]\w*)/g;

/** Spark binds `:name` itself. DuckDB reads a variable, to which the value has been bound. */
export function forDuckDb(sql: string): string {
  return withParameters(respelt(sql), (name) => `getvariable('${variableOf(name)}')`);
}

/** Writes each `:name` as `spell` says, and readies the SQL to be put in brackets. */
export function withParameters(sql: string, spell: (name: string) => string): string {
  const spelt = sql.replace(LITERAL_OR_PARAMETER, (match, name?: string) =>
    name ? spell(name) : match,
  );
  // On a line of its own, since the SQL may end in a comment.
  return `${spelt.trimEnd().replace(/;$/, '')}\n`;
}

/** What no macro can stand for: functions of any number of arguments, and lambdas. */
function respelt(sql: string): string {
  return sql
    .replace(/\barray\(/g, 'list_value(')
    .replace(/\bstruct\(/g, 'struct_pack(')
    .replace(/\btransform\(/g, 'list_transform(')
    .replace(/\b(\w+) -> /g, 'lambda $1: ');
}

export function variableOf(parameter: string): string {
  return `parameter_${parameter}`;
}
