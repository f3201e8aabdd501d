import type { FilePlan } from '../layouts/layout.js';

/** Whether pandas has written these ids as `7.0`, where another file has them plain. */
export function areFloatIds(ids: readonly string[] = [], others: readonly string[] = []): boolean {
  return (
    ids.length > 0 &&
    ids.every((id) => /^\d+\.0$/.test(id)) &&
    others.some((id) => /^\d+$/.test(id))
  );
}

/** Makes a file about movies give the id 7 for `7.0`. */
export function withFloatIds(plan: FilePlan): FilePlan {
  const columns = plan.spec.columns.map((column) =>
    column.type === 'id' ? { ...column, spelling: 'float' as const } : column,
  );
  return { ...plan, spec: { ...plan.spec, columns } };
}
