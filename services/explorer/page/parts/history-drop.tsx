import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { MatchedHistory } from '../../../../models/queries/history.js';
import { api } from '../api.js';
import { useChange } from '../change.js';
import { countText } from '../format.js';

interface Props {
  readonly history: MatchedHistory | undefined;
  readonly onHistory: (history: MatchedHistory | undefined) => void;
}

/** Takes an export that is chosen, or dropped anywhere on the page. It lasts until the page is left. */
export function HistoryDrop({ history, onHistory }: Props): VNode {
  const { send, notice } = useChange();
  const take = (file: File | undefined): void => {
    if (file)
      send(
        async () => onHistory(await api.history(await base64Of(file))),
        () => undefined,
      );
  };
  useEffect(() => {
    const follow = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'drop') take(event.dataTransfer.files[0]);
    };
    const names = ['dragover', 'drop'] as const;
    for (const name of names) addEventListener(name, follow);
    return () => names.forEach((name) => removeEventListener(name, follow));
  }, []);
  return (
    <div class="history-drop">
      {history ? (
        <>
          <div class="heading">
            <span role="status">
              Your export: {countText(history.events.length, 'row')} matched.
            </span>
            <button onClick={() => onHistory(undefined)}>Remove</button>
          </div>
          {history.unmatched.length > 0 && (
            <details>
              <summary>{history.unmatched.length} not matched</summary>
              <ul aria-label="Not matched">
                {history.unmatched.map(({ line, name }) => (
                  <li key={line}>{name}</li>
                ))}
              </ul>
            </details>
          )}
        </>
      ) : (
        <label>
          Or drop your export from Letterboxd, IMDb, MovieLens or Netflix. It is not stored.
          <input type="file" onChange={({ currentTarget }) => take(currentTarget.files?.[0])} />
        </label>
      )}
      {notice}
    </div>
  );
}

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}
