import { readFileSync } from 'node:fs';
import { packagePath } from '../../../common/package-path.js';
import { withParameters } from '../../engines/dialect.js';
import type { Query } from '../../engines/spark/session.js';

/** The query in `sql/NAME.sql`, with its numeric parameters bound. */
export function pass(name: string, numbers: Readonly<Record<string, number>> = {}): Query {
  const sql = readFileSync(packagePath('offline', 'train', 'spark', 'sql', `${name}.sql`), 'utf8');
  return {
    sql: withParameters(sql, (parameter) => `CAST(:${parameter} AS DOUBLE)`),
    args: Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, String(value)])),
  };
}
