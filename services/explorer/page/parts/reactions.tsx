import type { VNode } from 'preact';
import type { Movie } from '../api.js';
import { titleOf } from '../format.js';
import type { Reaction, Session } from '../session.js';
import { moveFocus, Stars } from './stars.js';

const THUMB =
  'M8 11v9H4v-9zm0 0l4-7c2 0 2.5 1.5 2 3l-.6 3H19c1 0 1.7 1 1.4 2l-1.6 6.5c-.2 1-1 1.5-2 1.5H8';

const REACTIONS: Record<Reaction, { label: string; path: string }> = {
  like: { label: 'Like', path: THUMB },
  dislike: { label: 'Dislike', path: THUMB },
  watch: { label: 'Watched', path: 'M5 12.5l4.5 4.5L19 7.5' },
  dismiss: { label: 'Not for me', path: 'M6.5 6.5l11 11m0-11l-11 11' },
};

interface Props {
  readonly movie: Movie;
  readonly session: Session;
}

/** One stop of the Tab key, as the stars are. Pressing a reaction again takes it back. */
export function Reactions({ movie, session: { opinionOf, say } }: Props): VNode {
  const own = opinionOf(movie).reaction;
  return (
    <div
      class="reactions"
      role="toolbar"
      aria-label={`React to ${titleOf(movie)}`}
      onKeyDown={moveFocus}
    >
      {(Object.keys(REACTIONS) as Reaction[]).map((reaction) => (
        <button
          key={reaction}
          class={reaction}
          aria-label={REACTIONS[reaction].label}
          title={REACTIONS[reaction].label}
          aria-pressed={reaction === own}
          tabIndex={reaction === (own ?? 'like') ? 0 : -1}
          onClick={() => say(movie, reaction === own ? {} : { reaction })}
        >
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d={REACTIONS[reaction].path} />
          </svg>
        </button>
      ))}
    </div>
  );
}

export function StarsAndReactions({ movie, session }: Props): VNode {
  return (
    <div class="opinion">
      <Stars
        movie={movie}
        stars={session.opinionOf(movie).stars}
        onRate={(_, stars) => session.say(movie, { stars })}
      />
      <Reactions movie={movie} session={session} />
    </div>
  );
}
