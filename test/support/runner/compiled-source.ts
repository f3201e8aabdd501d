import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vitest/config';
import { packagePath } from '../../../common/package-path.js';

const FOLDERS = ['cli', 'library', 'offline', 'services', 'models', 'common', 'kernels'];

/**
 * Compiles the source at the start of a run, and has Node load it as it would load `dist/`. Vitest's
 * own loader turns each use of an import into a getter's call, which slows the loops of training.
 */
export function compiledSource(): Plugin {
  let outdir: string;
  return {
    name: 'compiled-source',
    enforce: 'pre',
    config: () => ({
      test: { watch: false, server: { deps: { external: [/\/var\/compiled-/] } } },
    }),
    async buildStart() {
      // Inside the package, so that its dependencies are found.
      mkdirSync(packagePath('var'), { recursive: true });
      const folder = (outdir = mkdtempSync(packagePath('var/compiled-')));
      process.once('exit', () => rmSync(folder, { recursive: true }));
      await build({
        absWorkingDir: packagePath(),
        entryPoints: FOLDERS.map((name) => `${name}/**/*.ts`),
        outdir,
        target: 'node20',
        sourcemap: 'inline',
        sourcesContent: false,
      });
    },
    resolveId(id, importer) {
      if (!importer || !id.startsWith('.')) return;
      const path = relative(packagePath(), resolve(importer, '..', id));
      if (FOLDERS.includes(path.split(sep)[0])) return join(outdir, path);
    },
  };
}
