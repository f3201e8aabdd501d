import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('#package/package.json'));

/** A file of this package, the same whether the caller runs from source or from `dist/`. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function packageInfo(): { version: string; description: string } {
  const text = readFileSync(packagePath('package.json'), 'utf8');
  const { version, description } = JSON.parse(text) as Record<string, string>;
  return { version, description };
}
