import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api, FOUND_FILMS, type Movie } from '../api.js';
import { Film } from './film.js';

const TYPING_MS = 120;

/** Finds films by title, people, plot or IMDb id. Until something is typed, it offers the popular ones. */
export function FilmSearch({ beside }: { beside?: (movie: Movie) => ComponentChildren }): VNode {
  const [text, setText] = useState('');
  const wanted = text.trim();
  const found = useAnswer<{ items: readonly Movie[] }>(
    async () => {
      if (/^tt\d{1,12}$/.test(wanted))
        return { items: (await api.match(wanted)).matches.filter((movie) => movie !== null) };
      return wanted ? api.search(wanted) : api.popular(FOUND_FILMS);
    },
    [wanted],
    wanted ? TYPING_MS : 0,
  );
  return (
    <div role="search">
      <input
        type="search"
        aria-label="Search for a film"
        placeholder="A title, a name, or what it is about"
        maxLength={2000}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <h3>{wanted ? 'Matches' : 'Popular lately'}</h3>
      <Awaited answer={found}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty>No film matches.</Empty>
          ) : (
            <ul class="rows" aria-label="Films found">
              {items.map((movie) => (
                <li key={movie.movieId}>
                  <Film movie={movie} />
                  {beside?.(movie)}
                </li>
              ))}
            </ul>
          )
        }
      </Awaited>
    </div>
  );
}
