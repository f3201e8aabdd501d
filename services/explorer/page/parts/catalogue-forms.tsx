import type { VNode } from 'preact';
import type { MoviePage } from '../../../../models/queries/movies.js';
import { api } from '../api.js';
import { useChange } from '../change.js';
import { titleOf } from '../format.js';
import { linkTo } from '../route.js';
import { OneField } from './one-field.js';

/** Adds a film with these tags to the catalogue, and opens its page. */
export function AddFilm({ tags }: { tags: Readonly<Record<string, number>> }): VNode {
  const { send, notice } = useChange();
  const submit = (event: Event): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const [movieId, title, genres] = ['id', 'title', 'genres'].map((name) =>
      (form.get(name) as string).trim(),
    );
    const movie = {
      movieId,
      title,
      genres: genres.split(/[,|]/).filter((genre) => genre.trim()),
      tags,
    };
    send(
      () => api.putMovie(movie),
      () => location.assign(linkTo('films', movieId)),
    );
  };
  return (
    <form class="add-film" onSubmit={submit}>
      <h3>Put it in the catalogue</h3>
      <input
        name="id"
        aria-label="Its id"
        placeholder="Its id (an id in use changes that film)"
        required
      />
      <input name="title" aria-label="Title" placeholder="Title (2027)" required />
      <input name="genres" aria-label="Genres" placeholder="Genres, with commas" />
      <button class="primary">Save the film</button>
      {notice}
    </form>
  );
}

export function EditFilm({ movie, onChange }: { movie: MoviePage; onChange: () => void }): VNode {
  const { movieId, labels, available } = movie;
  const { send, notice } = useChange();
  const put = (fields: object): void => send(() => api.putMovie({ movieId, ...fields }), onChange);
  const remove = (): void =>
    send(
      () => api.deleteMovie(movieId),
      () => location.assign(linkTo('films')),
      `Delete ${titleOf(movie)} and all its ratings, for good?`,
    );
  return (
    <section class="card">
      <h2>In the catalogue</h2>
      <div class="controls">
        <span>{available ? 'It is on offer.' : 'It is hidden from every list.'}</span>
        <button onClick={() => put({ available: !available })}>
          {available ? 'Hide' : 'Offer'}
        </button>
        <button onClick={remove}>Delete</button>
        {labels.map((label) => (
          <button
            key={label}
            class="tag"
            aria-label={`Remove the label ${label}`}
            onClick={() => put({ removeLabels: [label] })}
          >
            {label} ×
          </button>
        ))}
        <OneField label="A label" action="Add" onValue={(label) => put({ addLabels: [label] })} />
      </div>
      {notice}
    </section>
  );
}
