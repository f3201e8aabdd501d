import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Change {
  /** With a `question`, the person must confirm it first. */
  readonly send: (write: () => Promise<unknown>, then: () => void, question?: string) => void;
  /** Why the last one was refused, if it was. */
  readonly notice: VNode | null;
}

/** For a control that writes to the service. */
export function useChange(): Change {
  const [refusal, setRefusal] = useState<string>();
  return {
    send(write, then, question) {
      if (question !== undefined && !confirm(question)) return;
      setRefusal(undefined);
      write().then(then, ({ message }: Error) => setRefusal(message));
    },
    notice:
      refusal === undefined ? null : (
        <p class="notice failure" role="alert">
          {refusal}
        </p>
      ),
  };
}
