import { readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { withScratchFile } from '../../../common/scratch-folder.js';
import type { DriverLink } from './driver-link.js';
import { isClusterPlace } from './options.js';

export interface ClusterEntry {
  readonly uri: string;
  readonly name: string;
  readonly isFolder: boolean;
}

/** Any file system that Spark has a Hadoop connector for. */
export class ClusterFiles {
  constructor(private readonly link: DriverLink) {}

  /** What a folder holds, by name. A file lists itself, and what is missing gives undefined. */
  async list(uri: string): Promise<ClusterEntry[] | undefined> {
    const entries = await this.link.ask<Omit<ClusterEntry, 'name'>[] | null>('entries', { uri });
    return entries
      ?.map((entry) => ({ ...entry, name: nameOf(entry.uri) }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  isFile(uri: string): Promise<boolean> {
    return this.link.ask('is_file', { uri });
  }

  /** Up to `size` bytes from the start of a file, unpacked as Spark would unpack it. */
  head(uri: string, size: number): Promise<Buffer> {
    return withScratchFile(async (target) => {
      await this.link.ask('head', { uri, size, target });
      return readFile(target);
    });
  }

  /** Copies a local file or folder there, over a file of that name. */
  put(path: string, uri: string): Promise<void> {
    return this.link.ask('put', { source: uriOf(path), uri });
  }

  /** Copies a file or folder to a local path where there is none yet. */
  get(uri: string, path: string): Promise<void> {
    return this.link.ask('get', { uri, target: uriOf(path) });
  }

  /** Atomic, also over a file of that name. */
  putText(text: string, uri: string): Promise<void> {
    return withScratchFile(async (path) => {
      await writeFile(path, text);
      await this.link.ask('replace', { source: uriOf(path), uri });
    });
  }

  /** Nothing may be at `uri` yet. */
  move(source: string, uri: string): Promise<void> {
    return this.link.ask('move', { source, uri });
  }

  remove(uri: string): Promise<void> {
    return this.link.ask('remove', { uri });
  }
}

/** A plain path is one of this machine, whatever Spark's default file system is. */
export function uriOf(place: string): string {
  return isClusterPlace(place) ? place.replace(/(?<![:/])\/+$/, '') : `file://${resolve(place)}`;
}

/** The path that a place has on this machine, if any. Hadoop decodes no `%20`, so nor does this. */
export function localPathOf(place: string): string | undefined {
  return isClusterPlace(place) ? /^file:(?:\/\/)?(\/(?!\/).*)/is.exec(place)?.[1] : place;
}

export function nameOf(uri: string): string {
  return uri.slice(uri.lastIndexOf('/') + 1);
}

export function parentOf(uri: string): string {
  return uri.slice(0, uri.lastIndexOf('/') + 1);
}
