import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../common/package-path.js';

const read = (name: string) => JSON.parse(readFileSync(packagePath(name), 'utf8'));

// Its later versions drop Node 20, and each of its packages admits later versions of the others.
it('pins every package of the AWS SDK, so that an install without the lock file gets the same', () => {
  const locked = Object.entries<{ version: string }>(read('package-lock.json').packages).flatMap(
    ([path, { version }]) =>
      /@(aws|smithy)/.test(path) ? [[path.replace('node_modules/', ''), version]] : [],
  );
  expect(locked.length).toBeGreaterThan(10);
  expect(read('package.json').dependencies).toMatchObject(Object.fromEntries(locked));
});
