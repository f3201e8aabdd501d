import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { generatedFiles } from '../../../k8s/monitoring/generated-files.js';

it.each(await generatedFiles())('$path is what `make monitoring` writes', ({ path, text }) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});
