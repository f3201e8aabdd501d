import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import zlib from 'node:zlib';
import { z } from 'zod';
import { TAG_SOURCES } from '../audience/tag-vectors.js';
import { InputError } from '../../common/input-error.js';
import { scaleSchema } from '../ratings/rating-scale.js';
import { isMissing, syncPath, writeBytes } from './checked-files.js';
import { DamagedModelError } from './damaged-model-error.js';
import { packRecord, unpackRecord } from './records.js';

/** Raise it when an earlier release would misread a new store, and keep the older ones opening. */
export const FORMAT = 2;

export const MANIFEST_FILE = 'manifest.msgpack';

const word = z.union([z.string(), z.number()]);
const figures = z.record(z.string(), z.number());

export const manifestSchema = z.object({
  format: z.int(),
  version: z.string(),
  trainedAt: z.string().describe('ISO 8601'),
  data: z.string(),
  reading: z.array(z.string()).optional().describe('What training took each file and column for'),
  tagVectors: z.enum(TAG_SOURCES),
  scale: scaleSchema,
  parts: figures.optional().describe('The version of each part; 1 where it is not given'),
  settings: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  flags: z
    .record(z.string(), z.union([word, z.boolean(), z.array(word), z.record(z.string(), word)]))
    .optional()
    .describe(
      'The data, the settings and the flags for reading that were given or inherited, which `--warm` takes over',
    ),
  counts: figures,
  timings: figures.describe('Seconds per stage of training'),
  quality: figures,
  ratingsLog: z
    .object({ id: z.string(), position: z.int(), stamp: z.string().nullable() })
    .optional()
    .describe('The ratings log that training read, and how many of its ratings'),
  lastFull: z
    .object({ stamp: z.string(), time: z.int(), events: z.int() })
    .optional()
    .describe(
      'For large data: the state of the files, the time and the size at the last training that was not incremental',
    ),
  files: z.record(z.string(), z.object({ bytes: z.int(), crc32: z.int() })),
});

export type Manifest = Readonly<z.output<typeof manifestSchema>>;

export type Flags = NonNullable<Manifest['flags']>;

/** What training says about the model that it made. */
export type ModelSummary = Omit<Manifest, 'format' | 'version' | 'trainedAt' | 'files'>;

/** The manifest vouches for the other files, and this envelope for the manifest. */
interface Envelope {
  readonly crc32: number;
  readonly manifest: Uint8Array;
}

export async function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  const packed = packRecord(manifest);
  const path = join(folder, MANIFEST_FILE);
  await writeBytes(
    path,
    packRecord({ crc32: zlib.crc32(packed), manifest: packed } satisfies Envelope),
  );
  await syncPath(path);
}

export async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST_FILE);
  const bytes = await readFile(path).catch((error: unknown) => {
    if (!isMissing(error)) throw error;
    return undefined;
  });
  return parseManifest(bytes, path);
}

export function parseManifest(bytes: Uint8Array | undefined, path: string): Manifest {
  if (!bytes) throw new DamagedModelError(path, 'the file is missing');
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
    if (zlib.crc32(envelope.manifest) !== envelope.crc32) return undefined;
    return unpackRecord(envelope.manifest) as Manifest;
  } catch {
    return undefined;
  }
}
