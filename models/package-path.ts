import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('#package/package.json'));

/** A file of this package, the same whether the caller runs from source or from `dist/`. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
