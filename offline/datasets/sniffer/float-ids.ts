import type { TablePlan } from '../layouts/layout.js';

/** Whether pandas has written these ids as `7.0`, where another file has them plain. */
export function areFloatIds(ids: readonly string[] = [], others: readonly string[] = []): boolean {
  return (
    ids.length > 0 &&
    ids.every((id) => /^\d+\.0$/.test(id)) &&
    others.some((id) => /^\d+$/.test(id))
  );
}

/** Makes the file of movies give the id 7 for `7.0`. */
export function readAsFloatIds(plans: Map<string, TablePlan>): void {
  for (const table of ['listed_movies', 'movie_rows']) {
    const plan = plans.get(table);
    if (!plan || !('spec' in plan)) continue;
    const columns = plan.spec.columns.map((column) =>
      column.type === 'id' ? { ...column, spelling: 'float' as const } : column,
    );
    plans.set(table, { ...plan, spec: { ...plan.spec, columns } });
  }
}
