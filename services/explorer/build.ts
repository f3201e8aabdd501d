// Bundles the page into one file. With no assets, pods of two versions cannot mix theirs.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { packagePath } from '../../common/package-path.js';
import { PAGE_FILE } from './send-page.js';

const SOURCE = packagePath('services', 'explorer', 'page');

const { outputFiles, metafile } = await build({
  absWorkingDir: packagePath(),
  entryPoints: [join(SOURCE, 'main.tsx'), join(SOURCE, 'styles', 'index.css')],
  outdir: 'dist',
  write: false,
  bundle: true,
  minify: true,
  metafile: true,
  format: 'esm',
  target: 'es2022',
  legalComments: 'none',
});
const [script, style] = outputFiles.map(({ text }) => text);
const parts: Record<string, string> = {
  script: `<script type="module">${script}</script>`,
  scriptHash: createHash('sha256').update(script).digest('base64'),
  style: `<style>${style}</style>`,
  licences: `<!--\n${licencesOf(metafile).replaceAll('--', '- -')}\n-->`,
};
const template = readFileSync(join(SOURCE, 'index.html'), 'utf8');
writeFileSync(
  PAGE_FILE,
  template.replace(/\{\{(\w+)\}\}/g, (_, name: string) => parts[name]),
);

/** The bundled libraries ask that their notices go with them. */
function licencesOf({ outputs }: Metafile): string {
  const folders = Object.values(outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(packagePath(folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => {
        const library = folder.replace(/.*node_modules\//, '');
        return `${library}\n${readFileSync(packagePath(folder, name), 'utf8')}`;
      }),
  );
  return notices.join('\n');
}
