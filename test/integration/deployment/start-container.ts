import { chownSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../components/run.js';
import { BASE_PATH, type Image } from './replay-dockerfile.js';

export interface Container {
  readonly args?: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** The mount points of the volumes that it may write. */
  readonly writable?: readonly string[];
  /** `UID:GID`. By default, the image's. */
  readonly user?: string;
}

/** Tests listen only on loopback, and on a port that is free. */
const LOOPBACK = {
  USHER_SERVE_HOST: '127.0.0.1',
  USHER_SERVE_PORT: '0',
  USHER_RUN_HOST: '127.0.0.1',
  USHER_RUN_PORT: '0',
};

/**
 * Starts the image's entry point with no variables but the image's and the container's. Paths in
 * them are moved under the image's root, where root owns all that is not a volume.
 */
export function startContainer(image: Image, container: Container) {
  const { args, env, writable = [], user = image.user } = container;
  const moved = (value: string) => (value.startsWith('/') ? join(image.root, value) : value);
  const { PATH, ...variables } = { TMPDIR: '/tmp', ...image.env, ...env } as Container['env'];
  const [uid, gid] = user.split(':').map(Number);
  for (const folder of writable.map(moved)) {
    mkdirSync(folder, { recursive: true });
    chownSync(folder, uid, gid);
  }
  return start([...image.entrypoint, ...(args ?? image.cmd)], {
    uid,
    gid,
    cwd: moved(image.workdir),
    env: {
      ...Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, moved(value)])),
      ...LOOPBACK,
      PATH: PATH.split(':')
        .flatMap((folder) => (folder === '$PATH' ? BASE_PATH : moved(folder)))
        .join(':'),
    },
  });
}
