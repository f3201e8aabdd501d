import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { TrainedTagVectors } from '../audience/tag-vectors.js';
import { InputError } from '../../common/input-error.js';
import type { RatingScale } from '../ratings/rating-scale.js';
import type { LogPosition } from '../ratings/log-position.js';
import { type FileCheck, isMissing, syncPath, writeBytes } from './checked-files.js';
import { DamagedModelError } from './damaged-model-error.js';
import { packRecord, unpackRecord } from './records.js';

/** Raise it when an earlier release would misread a new store, and keep the older ones opening. */
export const FORMAT = 1;

const MANIFEST_FILE = 'manifest.msgpack';

/** What training says about the model that it made. */
export interface ModelSummary {
  readonly data: string;
  readonly tagVectors: TrainedTagVectors['source'];
  readonly scale: RatingScale;
  /** The version of each part. Where it is not given, that is 1. */
  readonly parts?: Readonly<Record<string, number>>;
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  readonly counts: Readonly<Record<string, number>>;
  /** Seconds per stage. */
  readonly timings: Readonly<Record<string, number>>;
  readonly quality: Readonly<Record<string, number>>;
  /** How far training read the ratings log, if it had one. */
  readonly ratingsLog?: LogPosition;
}

export interface Manifest extends ModelSummary {
  readonly format: number;
  readonly version: string;
  /** ISO 8601. */
  readonly trainedAt: string;
  readonly files: Readonly<Record<string, FileCheck>>;
}

/** The manifest vouches for the other files, and this envelope for the manifest. */
interface Envelope {
  readonly crc32: number;
  readonly manifest: Uint8Array;
}

export async function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  const packed = packRecord(manifest);
  const path = join(folder, MANIFEST_FILE);
  await writeBytes(path, packRecord({ crc32: crc32(packed), manifest: packed } satisfies Envelope));
  await syncPath(path);
}

export async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST_FILE);
  const bytes = await readFile(path).catch((error: unknown) => {
    throw isMissing(error) ? new DamagedModelError(path, 'the file is missing') : error;
  });
  const manifest = openEnvelope(bytes);
  if (!manifest) throw new DamagedModelError(path, 'its checksum is wrong');
  if (manifest.format > FORMAT) {
    throw new InputError(
      `${path}: the model has format ${manifest.format}, and this Usher reads up to ${FORMAT}. Upgrade Usher.`,
    );
  }
  return manifest;
}

function openEnvelope(bytes: Uint8Array): Manifest | undefined {
  try {
    const envelope = unpackRecord(bytes) as Envelope;
    if (crc32(envelope.manifest) !== envelope.crc32) return undefined;
    return unpackRecord(envelope.manifest) as Manifest;
  } catch {
    return undefined;
  }
}
