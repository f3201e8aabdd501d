import { hash } from 'node:crypto';
import { z } from 'zod';
import { part, type StoredOf, u8 } from '../store/part.js';
import { packRecord, unpackRecord } from '../store/records.js';

/** The files of a sentence-embedding model, as the Hugging Face Hub has them. */
export interface TextModelFiles {
  readonly graph: Uint8Array;
  readonly tokenizer: Uint8Array;
  readonly tokenizerConfig: Uint8Array;
  readonly poolingConfig?: Uint8Array;
}

/** Each version holds its own copy, so a service needs nothing but the store. */
export const textModelPart = part({
  name: 'textModel',
  version: 1,
  schema: z.object({
    /** As `--text-model` gave it. */
    name: z.string(),
    /** Of `files`. Vectors can be compared only if the same files made them. */
    digest: z.string(),
    files: u8,
  }),
});

export type TextModel = StoredOf<typeof textModelPart>;

export function packTextModel(name: string, given: TextModelFiles): TextModel {
  const files = packRecord(given);
  return { name, digest: hash('sha256', files).slice(0, 32), files };
}

export function unpackTextModel(files: Uint8Array): TextModelFiles {
  return unpackRecord(files) as TextModelFiles;
}
