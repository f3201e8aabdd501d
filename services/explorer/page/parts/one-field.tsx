import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';

interface OneFieldProps {
  readonly label: string;
  readonly action: string;
  readonly input?: { type?: 'password'; pattern?: string; list?: string };
  readonly onValue: (value: string) => void;
}

/** A form of one field, which empties when it is sent. */
export function OneField({ label, action, input = {}, onValue }: OneFieldProps): VNode {
  const field = useRef<HTMLInputElement>(null);
  const submit = (event: Event): void => {
    event.preventDefault();
    const value = field.current?.value.trim();
    field.current?.form?.reset();
    if (value) onValue(value);
  };
  return (
    <form class="one-field" onSubmit={submit}>
      <input
        ref={field}
        aria-label={label}
        placeholder={label}
        autocomplete="off"
        required
        {...(input as object)}
      />
      <button class="primary">{action}</button>
    </form>
  );
}
