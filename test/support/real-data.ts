import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const root = resolve(process.env.USHER_TEST_DATA ?? '../shared/data');

export const realData = (...parts: string[]) => resolve(root, ...parts);

/** For `describe.skipIf(lacks('ml-100k'))`. Says why the tests are skipped. */
export function lacks(...names: string[]) {
  const missing = names.filter((name) => !existsSync(realData(name)));
  if (missing.length > 0) {
    process.stderr.write(
      `Skipping tests on real data: ${root} has no ${missing.join(', ')}. Set USHER_TEST_DATA.\n`,
    );
  }
  return missing.length > 0;
}
