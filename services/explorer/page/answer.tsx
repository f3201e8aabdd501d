import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

export interface Answer<T> {
  /** While a new one is on its way, this is still the last. */
  readonly value?: T;
  readonly error?: Error;
  readonly isLoading: boolean;
  readonly retry: () => void;
}

/** Asks whenever `inputs` change, after they have been still for `delay` ms. Late answers are dropped. */
export function useAnswer<T>(
  ask: () => Promise<T>,
  inputs: readonly unknown[],
  delay = 0,
): Answer<T> {
  const [attempt, setAttempt] = useState(0);
  const question = JSON.stringify([attempt, ...inputs]);
  const [last, setLast] = useState<{ question?: string; value?: T; error?: Error }>({});
  useEffect(() => {
    let isWanted = true;
    const timer = setTimeout(() => {
      ask().then(
        (value) => isWanted && setLast({ question, value }),
        (error: Error) => isWanted && setLast({ question, error }),
      );
    }, delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [question]);
  const isLoading = last.question !== question;
  return {
    value: last.value,
    error: isLoading ? undefined : last.error,
    isLoading,
    retry: () => setAttempt(attempt + 1),
  };
}

/** Shows an answer, or that it is loading, or why it failed. */
export function Awaited<T>({
  answer,
  children,
}: {
  answer: Answer<T>;
  children: (value: T) => ComponentChildren;
}): VNode {
  const { value, error, isLoading, retry } = answer;
  if (error) {
    return (
      <div class="notice failure" role="alert">
        <span>{error.message}</span>
        <button onClick={retry}>Try again</button>
      </div>
    );
  }
  return (
    <div aria-busy={isLoading}>
      {value === undefined ? (
        <p class="notice loading" role="status">
          Loading…
        </p>
      ) : (
        children(value)
      )}
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="notice">{children}</p>;
}
