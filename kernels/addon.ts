import { createRequire } from 'node:module';

export type InstructionSet = 'avx512' | 'avx2' | 'baseline';

interface Addon {
  readonly instructionSets: readonly InstructionSet[];
  run(kernel: string, instructionSet: number, args: object): number;
  releaseFreeMemory(): void;
  preferHugePages(buffer: ArrayBuffer): number;
  mapFile(descriptor: number, bytes: number): ArrayBuffer | undefined;
  start(kernel: string, instructionSet: number, args: object): Promise<number>;
}

const addon = loadAddon();

/** Those that this processor runs, best first. */
export const instructionSets: readonly InstructionSet[] = addon.instructionSets;

let chosen = 0;
if (process.env.USHER_INSTRUCTION_SET)
  useInstructionSet(process.env.USHER_INSTRUCTION_SET as InstructionSet);

export function instructionSet(): InstructionSet {
  return instructionSets[chosen];
}

/** Overrides the choice of the best one, to test or measure another. */
export function useInstructionSet(name: InstructionSet): void {
  if (!instructionSets.includes(name)) throw new Error(`This processor does not run ${name}.`);
  chosen = instructionSets.indexOf(name);
}

/** Runs a short kernel on this thread. */
export function run(kernel: string, args: object): number {
  return addon.run(kernel, chosen, args);
}

/** Runs a kernel off the event loop. Its arrays must not change until it ends. */
export async function start(kernel: string, args: object): Promise<number> {
  return addon.start(kernel, chosen, args);
}

/** glibc keeps freed blocks of up to 32 MiB for itself, unless it is asked for them. */
export function releaseFreeMemory(): void {
  addon.releaseFreeMemory();
}

/** Zeroed memory, on huge pages where the system has them. Random reads are then much quicker. */
export function largeBuffer(bytes: number): ArrayBuffer {
  const buffer = new ArrayBuffer(bytes);
  addon.preferHugePages(buffer);
  return buffer;
}

/** As `largeBuffer`, and starting on a cache line, so that a row takes no more lines than it must. */
export function alignedFloats(length: number): Float32Array {
  const buffer = new ArrayBuffer(4 * length + 64);
  return new Float32Array(buffer, addon.preferHugePages(buffer), length);
}

/**
 * An open file as memory that all processes share, until one writes to it: that page is then its own,
 * and the file stays as it is. It outlives the descriptor. Undefined if the file cannot be mapped.
 */
export function mapFile(descriptor: number, bytes: number): ArrayBuffer | undefined {
  return addon.mapFile(descriptor, bytes);
}

function loadAddon(): Addon {
  try {
    return createRequire(import.meta.url)('#package/build/Release/kernels.node') as Addon;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw cause;
    throw new Error(
      "Usher's kernels are not built. In a checkout, run make build. Elsewhere, allow the install " +
        'scripts of usher, hnswlib-node and better-sqlite3, and run npm rebuild.',
      { cause },
    );
  }
}
