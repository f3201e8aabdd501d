import { useEffect, useState } from 'preact/hooks';
import type { Id, ModelDescription } from './api.js';

export type ViewName = '' | 'users' | 'films' | 'pitch' | 'insights' | 'reports' | 'model' | 'api';

export interface ViewProps {
  readonly model: ModelDescription;
  readonly id?: string;
}

/** Views live in the fragment, `#/VIEW/ID`, so the service needs one route for them all. */
export function linkTo(view: ViewName, id?: Id): string {
  return `#/${view}${id === undefined ? '' : `/${encodeURIComponent(id)}`}`;
}

export function useRoute(): { view: string; id?: string } {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const [, view = '', id] = hash.split('/');
  return { view, id: id ? decoded(id) : undefined };
}

/** An address may have been typed by hand, with a stray percent sign. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
