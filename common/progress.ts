/** Tells the share of a stage that is done, from 0 to 1. */
export type Advance = (share: number) => void;

/** Where long work tells how far it is. The command line draws bars; a library caller may not. */
export interface Progress {
  stage<T>(name: string, work: (advance: Advance) => T | Promise<T>): Promise<T>;
  warn(message: string): void;
  /** For what is worth a warning only where somebody gave the command. By default, it is one. */
  note?(message: string): void;
}

export const silentProgress: Progress = {
  stage: async (_name, work) => work(() => undefined),
  warn: () => undefined,
};

/** The same progress, which also notes the seconds that each stage takes. */
export function timedProgress(inner: Progress): {
  progress: Progress;
  timings: Record<string, number>;
} {
  const timings: Record<string, number> = {};
  const progress: Progress = {
    async stage(name, work) {
      const started = performance.now();
      const result = await inner.stage(name, work);
      timings[name] = Math.round(performance.now() - started) / 1000;
      return result;
    },
    warn: (message) => inner.warn(message),
  };
  return { progress, timings };
}
