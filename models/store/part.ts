import { z } from 'zod';
import { InputError } from '../../common/input-error.js';
import { DamagedModelError } from './damaged-model-error.js';

export interface Sizes {
  readonly users: number;
  readonly movies: number;
}

/** The saved form of one piece of a model: plain data, with typed arrays for what is large. */
export interface Part<Stored = unknown> {
  /** Names its files. */
  readonly name: string;
  /**
   * Raise it when the schema changes. An algorithm's older part is then fitted anew by `refit.ts`. The
   * schema of any other part must go on reading its older versions.
   */
  readonly version: number;
  readonly schema: z.ZodType<Stored>;
  /** The lengths that its arrays must have. */
  lengths?(stored: Stored, sizes: Sizes): { readonly [Field in keyof Stored]?: number };
}

export type StoredOf<P extends Part> = Readonly<z.output<P['schema']>>;

export function part<Stored>(definition: Part<Stored>): Part<Stored> {
  return definition;
}

export const u8 = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const u16 = z.custom<Uint16Array>((value) => value instanceof Uint16Array);
export const u32 = z.custom<Uint32Array>((value) => value instanceof Uint32Array);
export const f32 = z.custom<Float32Array>((value) => value instanceof Float32Array);
export const f64 = z.custom<Float64Array>((value) => value instanceof Float64Array);
export const packed = z.object({ offsets: u32, columns: u32 });

/** Its items are left to the checksum, since checking each would slow every start. */
export function list<Item>(): z.ZodType<readonly Item[]> {
  return z.custom<readonly Item[]>(Array.isArray);
}

/** A model's parts as they were read, before any is validated. */
export class SavedParts {
  constructor(
    readonly contents: Readonly<Record<string, unknown>>,
    /** A part that is not listed has version 1. */
    private readonly versions: Readonly<Record<string, number>> = {},
    private readonly place = 'The new model',
  ) {}

  versionOf({ name }: Part): number {
    return this.versions[name] ?? 1;
  }

  /** The same, with some parts added or replaced. */
  with(contents: SavedParts['contents'], versions: SavedParts['versions'] = {}): SavedParts {
    const all = { ...this.contents, ...contents };
    return new SavedParts(all, { ...this.versions, ...versions }, this.place);
  }

  only(names: RegExp): SavedParts {
    const kept = Object.entries(this.contents).filter(([name]) => names.test(name));
    return new SavedParts(Object.fromEntries(kept), this.versions, this.place);
  }

  /** The part, validated; or undefined if the model lacks it. */
  open<Stored>(part: Part<Stored>, sizes?: Sizes): Stored | undefined {
    const { name } = part;
    if (this.contents[name] === undefined) return undefined;
    const version = this.versionOf(part);
    if (version > part.version) {
      throw new InputError(
        `${this.place}: the part ${name} has version ${version}, and this Usher reads up to ${part.version}. Upgrade Usher.`,
      );
    }
    const { data, error } = part.schema.safeParse(this.contents[name]);
    if (error) throw this.damaged(`${[name, ...error.issues[0].path].join('.')} is not valid`);
    for (const [field, wanted] of Object.entries((sizes && part.lengths?.(data, sizes)) ?? {})) {
      const { length } = data[field as keyof Stored] as ArrayLike<unknown>;
      if (length !== wanted) {
        throw this.damaged(`${name}.${field} has ${length} entries, not ${String(wanted)}`);
      }
    }
    return data;
  }

  damaged(problem: string): Error {
    return new DamagedModelError(this.place, problem);
  }
}
