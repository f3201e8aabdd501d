/** Where long work tells how far it is. The command line draws bars; a library caller may not. */
export interface Progress {
  /** Runs one named stage, which reports its share done, from 0 to 1. */
  stage<T>(name: string, work: (advance: (share: number) => void) => T | Promise<T>): Promise<T>;
  warn(message: string): void;
}

export const silentProgress: Progress = {
  stage: async (_name, work) => work(() => undefined),
  warn: () => undefined,
};
