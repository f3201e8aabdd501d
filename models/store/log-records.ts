import { hash } from 'node:crypto';
import { z } from 'zod';
import { type Erasure, erasureSchema, erasuresBeyond } from '../events/erasure.js';
import type { BlobStore } from './blob-store.js';
import { DamagedModelError } from './damaged-model-error.js';

const TIE = 'ratings-log';
const ERASURES = 'erasures';
const LIST_NAME = /^\w+\.json$/;

const tieSchema = z.object({
  id: z.string(),
  /** A path, or a URL without its password. A store of an earlier release has only the id. */
  location: z.string().optional(),
  /** The same path from the store's folder, for when both are moved or mounted elsewhere. */
  relative: z.string().optional(),
});

/** The log that a store belongs to. */
export type LogTie = Readonly<z.output<typeof tieSchema>>;

/**
 * What a store knows of its log, for all its versions. Lists of erasures are only added or merged,
 * and each is named by its contents, so a service can add one without the store's lock.
 */
export class LogRecords {
  constructor(private readonly blobs: BlobStore) {}

  /** Null where the tie was cut, and undefined where none was recorded. */
  tie(): Promise<LogTie | null | undefined> {
    return this.read(TIE, tieSchema.nullable());
  }

  setTie(tie: LogTie | null): Promise<void> {
    return this.blobs.replaceText(TIE, `${JSON.stringify(tie)}\n`);
  }

  async erasures(): Promise<Erasure[]> {
    return (await this.lists()).erasures;
  }

  async addErasures(erasures: readonly Erasure[]): Promise<string> {
    const text = JSON.stringify(erasures);
    const name = `${hash('sha256', text).slice(0, 32)}.json`;
    await this.blobs.replaceText(`${ERASURES}/${name}`, text);
    return name;
  }

  /** Makes one list of them all. */
  async mergeErasures(): Promise<void> {
    const { names, erasures } = await this.lists();
    if (names.length < 2) return;
    const merged = await this.addErasures(erasures);
    for (const name of names) if (name !== merged) await this.blobs.remove(`${ERASURES}/${name}`);
  }

  private async lists(): Promise<{ names: string[]; erasures: Erasure[] }> {
    const names = (await this.blobs.list(ERASURES)).filter((name) => LIST_NAME.test(name));
    const lists: Erasure[][] = [];
    for (const name of names.sort()) {
      const list = await this.read(`${ERASURES}/${name}`, z.array(erasureSchema));
      // It has just been merged into another.
      if (!list) return this.lists();
      lists.push(list);
    }
    return { names, erasures: erasuresBeyond(lists.flat(), []) };
  }

  private async read<T>(key: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const text = await this.blobs.readText(key);
    try {
      return text === undefined ? undefined : schema.parse(JSON.parse(text));
    } catch {
      throw new DamagedModelError(this.blobs.locate(key), 'it is not as Usher wrote it');
    }
  }
}
