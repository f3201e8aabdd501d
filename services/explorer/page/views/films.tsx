import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MoviePage } from '../../../../models/queries/movies.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api, type Likeness } from '../api.js';
import { countText, titleOf } from '../format.js';
import { Audience } from '../parts/audience.js';
import { Bars } from '../parts/bars.js';
import { EditFilm } from '../parts/catalogue-forms.js';
import { FilmSearch } from '../parts/film-search.js';
import { FilmLink } from '../parts/film.js';
import { linkTo, type ViewProps } from '../route.js';

const SHOWN_CAST = 10;

const LIKENESS_NAMES: Record<Likeness, string> = {
  best: 'Best',
  ratings: 'Viewers',
  tags: 'Tags',
  keywords: 'Genres',
};

export function Films({ id, model }: ViewProps): VNode {
  if (id !== undefined) return <FilmPage key={id} id={id} high={model.scale.high} />;
  return (
    <div class="narrow">
      <h1>Find a film</h1>
      <p class="lede">See its tags, the films like it, and the people who would like it.</p>
      <section class="card">
        <FilmSearch />
      </section>
    </div>
  );
}

function FilmPage({ id, high }: { id: string; high: number }): VNode {
  const page = useAnswer(() => api.movie(id), []);
  return (
    <Awaited answer={page}>
      {(movie) => (
        <>
          <div class="heading">
            <div>
              <h1>{titleOf(movie)}</h1>
              <p class="lede">
                {[
                  movie.year,
                  movie.genres.join(', '),
                  movie.runtime && `${movie.runtime} min`,
                  movie.minAge !== null && `${movie.minAge}+`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </p>
            </div>
            <p class="figure">
              <strong>{movie.ratings > 0 ? movie.avgRating.toFixed(2) : '–'}</strong>
              <small>
                {movie.ratings > 0
                  ? `of ${high}, from ${countText(movie.ratings, 'rating')}`
                  : 'Nobody has rated it'}
              </small>
            </p>
          </div>
          <div class="stack">
            <About movie={movie} />
            <div class="columns even">
              <Tags movie={movie} />
              <Similar movie={movie} />
            </div>
            {movie.topTags.length > 0 && <Audience target={{ movieId: movie.movieId }} />}
            <EditFilm movie={movie} onChange={page.retry} />
          </div>
        </>
      )}
    </Awaited>
  );
}

function About({ movie }: { movie: MoviePage }): VNode | null {
  const credits = [
    { label: 'Directed by', names: movie.directors },
    { label: 'With', names: movie.cast.slice(0, SHOWN_CAST) },
    { label: 'In', names: movie.languages },
  ].filter(({ names }) => names.length > 0);
  if (!movie.description && credits.length === 0) return null;
  return (
    <section class="card about">
      <h2>About</h2>
      {movie.description && <p>{movie.description}</p>}
      {credits.map(({ label, names }) => (
        <p key={label}>
          <small>{label}</small> {names.join(', ')}
        </p>
      ))}
    </section>
  );
}

function Tags({ movie: { movieId, topTags } }: { movie: MoviePage }): VNode {
  return (
    <section class="card">
      <div class="heading">
        <h2>Tags</h2>
        {topTags.length > 0 && <a href={linkTo('pitch', movieId)}>Describe a film like it</a>}
      </div>
      {topTags.length === 0 && <Empty>It has no tags, so it cannot be matched to people.</Empty>}
      <Bars
        label="Tags"
        bars={topTags.map(({ tag, relevance }) => ({ name: tag, value: relevance }))}
      />
    </section>
  );
}

function Similar({ movie }: { movie: MoviePage }): VNode {
  const [by, setBy] = useState<Likeness>('best');
  const similar = useAnswer(() => api.similarMovies(movie.movieId, by), [by]);
  const choices = (Object.keys(LIKENESS_NAMES) as Likeness[]).filter(
    (choice) => choice !== 'tags' || movie.topTags.length > 0,
  );
  return (
    <section class="card">
      <div class="heading">
        <h2>Similar films</h2>
        <div class="switch" role="group" aria-label="Similar by">
          {choices.map((choice) => (
            <button key={choice} aria-pressed={choice === by} onClick={() => setBy(choice)}>
              {LIKENESS_NAMES[choice]}
            </button>
          ))}
        </div>
      </div>
      <Awaited answer={similar}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty>No film is like it in this way.</Empty>
          ) : (
            <Bars
              label="Similar films"
              bars={items.map((other) => ({
                name: <FilmLink movie={other} />,
                value: other.similarity,
              }))}
            />
          )
        }
      </Awaited>
    </section>
  );
}
