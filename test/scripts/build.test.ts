import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packagePath } from '../../common/package-path.js';
import { scratch } from '../support/scratch.js';

/** Stands for npm. It is noisy, and fails if its arguments hold $FAILING. */
const NPM = `#!/bin/sh
mkdir -p node_modules/better-sqlite3
touch node_modules/.package-lock.json
echo "output of $*"
echo "warning of $*" >&2
case "$*" in *"$FAILING"*) exit 3 ;; esac
`;

function checkout() {
  const cwd = scratch({ 'bin/npm': NPM, 'package-lock.json': '', 'binding.gyp': '' });
  chmodSync(join(cwd, 'bin/npm'), 0o755);
  for (const path of ['Makefile', 'scripts'])
    cpSync(packagePath(path), join(cwd, path), { recursive: true });
  return cwd;
}

function build(cwd: string, FAILING = 'nothing') {
  const PATH = [join(cwd, 'bin'), process.env.PATH].join(delimiter);
  const env = { PATH, FAILING, npm_config_nodedir: cwd };
  const { status, stdout, stderr } = spawnSync('make', ['build'], { cwd, env, encoding: 'utf8' });
  return { status, printed: stdout + stderr };
}

describe('make build', () => {
  it('prints one plain line for each step, and none of its output', () => {
    const { status, printed } = build(checkout());
    expect(printed.trimEnd().split('\n').sort()).toEqual(
      ['SQLite', 'TypeScript', 'hnswlib', 'kernels', 'packages'].map((step) => `Preparing ${step}`),
    );
    expect(status).toBe(0);
  });

  it.each([
    ['packages', 'ci '],
    ['SQLite', 'better-sqlite3'],
    ['kernels', 'build:kernels'],
  ])("fails if the step for %s does, and shows that step's output alone", (step, failing) => {
    const { status, printed } = build(checkout(), failing);
    expect(status).toBe(2);
    expect(printed.match(/^(output|warning) of .*/gm)).toEqual([
      expect.stringMatching(`^output of .*${failing}`),
      expect.stringMatching(`^warning of .*${failing}`),
    ]);
    expect(printed).toContain(`Could not prepare ${step}.`);
  });

  it('does not take a failed installation for a finished one', () => {
    const cwd = checkout();
    build(cwd, 'ci ');
    expect(existsSync(join(cwd, 'node_modules/.package-lock.json'))).toBe(false);
    expect(build(cwd).printed).toContain('Preparing packages');
  });
});
