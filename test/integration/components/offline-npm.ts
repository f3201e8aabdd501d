import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { packagePath } from '../../../common/package-path.js';
import { scratch } from '../../support/scratch.js';

/** Variables for an `npm install` that takes all from the cache that install.sh filled. */
export const OFFLINE_NPM = {
  npm_config_cache: packagePath('var/components/npm-cache'),
  npm_config_offline: 'true',
  // Or it would first look for a binary on GitHub.
  npm_config_build_from_source: 'better-sqlite3',
  npm_config_nodedir: dirname(dirname(process.execPath)),
  JOBS: 'max',
  // Those that quick-compiler.sh sets.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => /^(CC|CXX|CFLAGS|CCACHE_\w+)$/.test(name)),
  ),
};

/** What a clone would hold if all changes were committed. */
export function copyOfSources() {
  const folder = scratch();
  const list = (...flags: string[]) =>
    execFileSync('git', ['ls-files', '-z', ...flags], {
      cwd: packagePath(),
      encoding: 'utf8',
    }).split('\0');
  const deleted = list('--deleted');
  for (const path of list('--cached', '--others', '--exclude-standard')) {
    if (!deleted.includes(path))
      cpSync(packagePath(path), join(folder, path), { preserveTimestamps: true });
  }
  return folder;
}
