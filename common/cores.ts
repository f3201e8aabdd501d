import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';

/** The cores that this process may keep busy. Node 20 counts the host's, whatever a container's quota. */
export function usableCores(): number {
  return Math.min(availableParallelism(), Math.max(Math.ceil(cpuQuota()), 1));
}

/** The least quota, in cores, of this process's control group and those above it; Infinity without one. */
export function cpuQuota(root = '/'): number {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  const groups = read('proc/self/cgroup');
  const older = /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m.exec(groups)?.[1];
  let least = Infinity;
  for (
    let group = join('/', older ?? /^0::(.*)$/m.exec(groups)?.[1] ?? '');
    ;
    group = dirname(group)
  ) {
    const [quota, period] = older
      ? ['quota', 'period'].map((name) => read('sys/fs/cgroup/cpu', group, `cpu.cfs_${name}_us`))
      : read('sys/fs/cgroup', group, 'cpu.max').split(' ');
    if (Number(quota) > 0 && Number(period) > 0)
      least = Math.min(least, Number(quota) / Number(period));
    if (group === '/') return least;
  }
}
