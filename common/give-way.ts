import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

function ifSupported(change: () => void): void {
  try {
    change();
  } catch {
    // Only Linux has these files, and a sandbox may refuse them.
  }
}

/** Makes this process the last to get a core, and the first to be killed when memory runs out. */
export function giveWay(): void {
  const { PRIORITY_LOW } = constants.priority;
  ifSupported(() => setPriority(PRIORITY_LOW));
  // On Linux, each thread has a priority of its own. Later ones inherit it.
  ifSupported(() => {
    for (const thread of readdirSync('/proc/self/task')) setPriority(Number(thread), PRIORITY_LOW);
  });
  // Linux's idle policy, which Node cannot set, also hands a core over without finishing its turn.
  spawnSync('chrt', ['--all-tasks', '--idle', '--pid', '0', String(process.pid)]);
  ifSupported(() => writeFileSync('/proc/self/oom_score_adj', '1000'));
}
