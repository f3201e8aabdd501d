import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Awaited, Empty, useAnswer } from './answer.js';
import { api, apiKey } from './api.js';
import { KeyForm } from './parts/key-form.js';
import { linkTo, useRoute, type ViewName, type ViewProps } from './route.js';
import { ApiReference } from './views/api-reference.js';
import { Films } from './views/films.js';
import { ForYou } from './views/for-you.js';
import { Insights } from './views/insights.js';
import { ModelFacts } from './views/model-facts.js';
import { Pitch } from './views/pitch.js';
import { Reports } from './views/reports.js';
import { Users } from './views/users.js';

const VIEWS: readonly { name: ViewName; label: string; View?: (props: ViewProps) => VNode }[] = [
  { name: '', label: 'For you', View: ForYou },
  { name: 'users', label: 'Compare', View: Users },
  { name: 'films', label: 'Films', View: Films },
  { name: 'pitch', label: 'New film', View: Pitch },
  { name: 'insights', label: 'Insights', View: Insights },
  { name: 'reports', label: 'Reports', View: Reports },
  { name: 'model', label: 'Model', View: ModelFacts },
  // It needs neither a model nor a key.
  { name: 'api', label: 'API' },
];

export function App(): VNode {
  const { view, id } = useRoute();
  const shown = VIEWS.find(({ name }) => name === view);
  const description = useAnswer(api.description, []);
  const main = useRef<HTMLElement>(null);
  const hasMoved = useRef(false);
  useEffect(() => {
    document.title = shown ? `${shown.label} · Usher` : 'Usher';
    // As after following any link, the keyboard goes on from the new content.
    if (hasMoved.current) main.current?.focus({ preventScroll: true });
    hasMoved.current = true;
    scrollTo(0, 0);
  }, [view, id]);

  return (
    <>
      <header>
        <a class="brand" href={linkTo('')}>
          Usher
        </a>
        <nav aria-label="Views">
          {VIEWS.map(({ name, label }) => (
            <a key={name} href={linkTo(name)} aria-current={name === view ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </header>
      <main ref={main} tabIndex={-1}>
        <Awaited answer={description}>
          {(document) => {
            if (!shown) return <Empty>There is no such page.</Empty>;
            if (!shown.View) return <ApiReference document={document} />;
            return <WithKey needsKey={document.security.length > 0} View={shown.View} id={id} />;
          }}
        </Awaited>
      </main>
    </>
  );
}

interface ModelViewProps {
  readonly View: (props: ViewProps) => VNode;
  readonly id?: string;
}

function WithKey({ needsKey, ...view }: ModelViewProps & { needsKey: boolean }): VNode {
  const [state, setState] = useState(needsKey && apiKey.get() === null ? 'missing' : 'given');
  apiKey.onRefused = () => setState('refused');
  if (state === 'given') return <WithModel {...view} />;
  const useKey = (key: string): void => {
    apiKey.set(key);
    setState('given');
  };
  return <KeyForm wasRefused={state === 'refused'} onKey={useKey} />;
}

function WithModel({ View, id }: ModelViewProps): VNode {
  return (
    <Awaited answer={useAnswer(api.model, [])}>{(model) => <View model={model} id={id} />}</Awaited>
  );
}
