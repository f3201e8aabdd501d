import { posix } from 'node:path';
import { InputError } from '../../../common/input-error.js';
import type { DataFile } from '../sources/source.js';
import type { FileTable, Layout, TablePlan, TableSpec } from './layout.js';

/** Plans each table of a layout that the files' names show, or that follows from the `given` ones. */
export function planTables(
  layout: Layout,
  files: readonly DataFile[],
  given: ReadonlyMap<string, TablePlan> = new Map(),
): Map<string, TablePlan> {
  const plan = (name: string): TablePlan | undefined => {
    if (given.has(name)) return given.get(name);
    for (const spec of layout.tables[name]) {
      if ('needs' in spec) {
        if (spec.needs.every(plan)) return spec;
      } else {
        const found = filesOf(spec, files);
        if (found.length > 0) return { spec, files: found };
      }
    }
    return undefined;
  };
  const plans = new Map(given);
  for (const name of Object.keys(layout.tables)) {
    const found = plan(name);
    if (found) plans.set(name, found);
  }
  return plans;
}

/** `gunzip -k` leaves a file beside its packed twin. Any other pair may differ, so is refused. */
function filesOf(spec: FileTable, all: readonly DataFile[]): DataFile[] {
  const files = all.filter((file) => fits([spec], file));
  const distinct = files.filter((file) => !files.some(({ name }) => `${name}.gz` === file.name));
  if (distinct.length > 1 && !spec.inParts) {
    const labels = distinct.map((file) => file.label).join(' and ');
    throw new InputError(`${labels} hold the same table. Keep one of them.`);
  }
  return distinct.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function fits(specs: readonly TableSpec[], file: DataFile): boolean {
  return specs.some((spec) => 'file' in spec && spec.file.test(plainName(file)));
}

export function plainName(file: DataFile): string {
  const name = posix.basename(file.name).toLowerCase().replace(/\.gz$/, '');
  // A folder of parts need not say what they are.
  return file.parts && !name.includes('.') ? `${name}.csv` : name;
}
