import { readFileSync } from 'node:fs';
import { packagePath } from '../../../common/package-path.js';

/** A page's blocks of code in one language. */
export function examplesOf(page: string, language: string) {
  const blocks = readFileSync(packagePath(page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return [...blocks].filter(([, written]) => written === language).map(([, , code]) => code);
}
