import type { VNode } from 'preact';
import type { Movie } from '../api.js';
import { countText, titleOf } from '../format.js';
import { MOST_STARS } from '../session.js';

interface StarsProps {
  readonly movie: Movie;
  readonly stars?: number;
  /** With 0 for the present rating chosen again, which takes it back. */
  readonly onRate: (movie: Movie, stars: number) => void;
}

/** One stop of the Tab key. The arrows move among the stars, and Enter or Space rates. */
export function Stars({ movie, stars = 0, onRate }: StarsProps): VNode {
  return (
    <div class="stars" role="toolbar" aria-label={`Rate ${titleOf(movie)}`} onKeyDown={moveFocus}>
      {Array.from({ length: MOST_STARS }, (_, at) => at + 1).map((value) => (
        <button
          key={value}
          class={value <= stars ? 'lit' : undefined}
          aria-label={countText(value, 'star')}
          aria-pressed={value === stars}
          tabIndex={value === (stars || MOST_STARS) ? 0 : -1}
          onClick={() => onRate(movie, value === stars ? 0 : value)}
        >
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d="M12 3l2.7 5.8 6.3.8-4.6 4.3 1.2 6.3-5.6-3.1-5.6 3.1 1.2-6.3L3 9.6l6.3-.8z" />
          </svg>
        </button>
      ))}
    </div>
  );
}

export function moveFocus({ key, target }: KeyboardEvent): void {
  const button = target as HTMLElement;
  const next = { ArrowLeft: button.previousElementSibling, ArrowRight: button.nextElementSibling }[
    key
  ];
  (next as HTMLElement | null | undefined)?.focus();
}
