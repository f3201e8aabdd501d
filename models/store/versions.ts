import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { checkOf, type FileCheck, syncPath } from './checked-files.js';
import { FORMAT, type Manifest, type ModelSummary, writeManifest } from './manifest.js';

/** Numbered, so that their order does not depend on anyone's clock. */
export const VERSION_NAME = /^\d{6,}-\d{8}T\d{6}Z$/;

/** Those of the names that are versions, oldest first. */
export function versionsAmong(names: readonly string[]): string[] {
  return names.filter((name) => VERSION_NAME.test(name)).sort((a, b) => parseInt(a) - parseInt(b));
}

/** Makes each file of a new version durable, and takes its checksum. */
export async function checkFiles(folder: string): Promise<Record<string, FileCheck>> {
  const files: Record<string, FileCheck> = {};
  for (const name of (await readdir(folder)).sort()) {
    await syncPath(join(folder, name));
    files[name] = await checkOf(join(folder, name));
  }
  return files;
}

/** Names a new version as the one after `earlier`, and writes its manifest. */
export async function sealVersion(
  folder: string,
  summary: ModelSummary,
  files: Manifest['files'],
  earlier: readonly string[],
): Promise<Manifest> {
  const trainedAt = new Date().toISOString();
  const number = parseInt(earlier.at(-1) ?? '0') + 1;
  const version = `${String(number).padStart(6, '0')}-${trainedAt.replace(/[-:]|\.\d+/g, '')}`;
  const manifest = { format: FORMAT, version, trainedAt, ...summary, files };
  await writeManifest(folder, manifest);
  await syncPath(folder);
  return manifest;
}
