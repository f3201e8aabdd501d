/**
 * Lets requests that arrive together go through each step together: all are read, then all are ranked, and then
 * all are sent. The code and tables of a step thus stay in the processor's caches. A lone request waits for nothing
 * but the next turn of the event loop.
 */
export function cohorts(most: number): () => Promise<void> {
  let open: { size: number; readonly start: Promise<void> } | undefined;
  return () => {
    if (!open || open.size === most) {
      const start = new Promise<void>((resolve) =>
        setImmediate(() => {
          if (open?.start === start) open = undefined;
          resolve();
        }),
      );
      open = { size: 0, start };
    }
    open.size++;
    return open.start;
  };
}
