import { fork } from 'node:child_process';
import { hash } from 'node:crypto';
import { resolve } from 'node:path';
import { packagePath } from '../../common/package-path.js';
import { isOutdated } from '../algorithms/algorithm.js';
import { type AlgorithmName, ALGORITHMS } from '../algorithms/index.js';
import { withCached } from './cache.js';
import { checkFiles } from './checked-files.js';
import { type Manifest, readManifest, writeManifest } from './manifest.js';
import type { ModelStore } from './model-store.js';
import { readParts, writeParts } from './part-files.js';
import type { SavedParts } from './part.js';

export interface RefitOptions {
  /** By default, `process.emitWarning`. */
  readonly warn?: (message: string) => void;
  /** Ends a fit that is running. */
  readonly signal?: AbortSignal;
}

export interface RefitJob {
  readonly store: string;
  readonly version: string;
  readonly algorithms: readonly AlgorithmName[];
}

/** The new parts, with their versions and what their fits add to the manifest. */
export interface Refit extends Pick<Manifest, 'parts' | 'settings' | 'quality'> {
  readonly contents: SavedParts['contents'];
}

const outdatedIn = (parts: SavedParts): AlgorithmName[] =>
  ALGORITHMS.filter((algorithm) => isOutdated(algorithm, parts)).map(({ name }) => name);

/**
 * Replaces the parts that today's algorithms cannot score with, by fitting them to the ratings and the
 * catalogue of the same version. The result goes into this machine's cache and never into the store,
 * which may be read-only, or still be served by an earlier release.
 */
export async function refitOutdated(
  store: ModelStore,
  { manifest, parts }: { manifest: Manifest; parts: SavedParts },
  { warn = (message) => process.emitWarning(message), signal }: RefitOptions,
): Promise<{ manifest: Manifest; parts: SavedParts }> {
  const algorithms = outdatedIn(parts);
  if (algorithms.length === 0) return { manifest, parts };
  const { version } = manifest;
  let fitting: Promise<Refit> | undefined;
  const fitOnce = (): Promise<Refit> => {
    if (fitting) return fitting;
    warn(
      `${version} has ${algorithms.join(', ')} from an earlier release. Fitting today's from its ratings, which may take minutes.`,
    );
    return (fitting = fitInProcess({ store: store.root, version, algorithms }, signal));
  };
  const write = async (folder: string): Promise<void> => {
    const { contents, ...summary } = await fitOnce();
    await writeParts(folder, contents);
    await writeManifest(folder, { ...manifest, ...summary, files: await checkFiles(folder) });
  };
  const read = async (folder: string): Promise<Refit> => {
    const summary = await readManifest(folder);
    const contents = await readParts(folder, summary.files);
    const cached = parts.with(contents, summary.parts);
    // The cache then drops it, and it is fitted again.
    if (outdatedIn(cached).length > 0) throw cached.damaged('its cached fit is outdated');
    return { ...summary, contents };
  };
  const key = hash(
    'sha256',
    JSON.stringify([manifest.files, ALGORITHMS.map(({ part }) => part?.version)]),
  );
  const place = `refits of ${store.isRemote ? store.root : resolve(store.root)}`;
  const refit = await withCached(place, key.slice(0, 16), write, read).catch(
    async ({ message }: Error) => {
      // If it was the fit that failed, and not the cache, this throws its error again.
      const fitted = await fitOnce();
      warn(`The next start will have to fit ${version} again. ${message}`);
      return fitted;
    },
  );
  return {
    manifest: {
      ...manifest,
      parts: { ...manifest.parts, ...refit.parts },
      settings: { ...manifest.settings, ...refit.settings, refitted: algorithms.join() },
      quality: { ...manifest.quality, ...refit.quality },
    },
    parts: parts.with(refit.contents, refit.parts),
  };
}

/** A process of its own leaves the event loop and its threads to requests and probes, and gives its memory back. */
function fitInProcess(job: RefitJob, signal?: AbortSignal): Promise<Refit> {
  return new Promise((succeed, fail) => {
    const failWith = (cause: string): void =>
      fail(new Error(`Could not fit ${job.algorithms.join(', ')} for ${job.version}: ${cause}`));
    const child = fork(packagePath('dist/models/store/refit-main.js'), [JSON.stringify(job)], {
      execArgv: [],
      serialization: 'advanced',
      signal,
    });
    child.on('error', fail).on('message', (answer: Refit | string) => {
      if (typeof answer === 'string') failWith(answer);
      else succeed(answer);
      child.kill();
    });
    child.on('close', (code, killedBy) =>
      failWith(`its process ended with ${killedBy ?? code}. Give it more memory, or train again.`),
    );
  });
}
