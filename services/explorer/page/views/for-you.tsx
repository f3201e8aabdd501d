import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RecommendedMovie } from '../../../../models/queries/recommend.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import type { ViewProps } from '../route.js';
import { FilmSearch } from '../parts/film-search.js';
import { Film, FilmLink } from '../parts/film.js';
import { MOST_STARS, Stars } from '../parts/stars.js';
import { useOwnRatings } from '../own-ratings.js';

export function ForYou({ model }: ViewProps): VNode {
  const { rated, starsOf, rate, clear } = useOwnRatings(model.data);
  const { low, high } = model.scale;
  const ratings = rated.map(({ movie, stars }) => ({
    movieId: movie.movieId,
    rating: Math.min(Math.max((high * stars) / MOST_STARS, low), high),
  }));
  const [staysNear, setStaysNear] = useState(false);
  const nearHistory = staysNear && rated.length > 0;
  const list = useAnswer(
    () => api.recommend({ ratings, nearHistory, explain: true }),
    [ratings, nearHistory],
  );
  return (
    <>
      <h1>What should you watch next?</h1>
      <p class="lede">Rate a few films, and the list follows. Your ratings stay in this browser.</p>
      <div class="columns for-you">
        <section class="card">
          <FilmSearch
            beside={(movie) => <Stars movie={movie} stars={starsOf(movie)} onRate={rate} />}
          />
        </section>
        <section class="card">
          <div class="heading">
            <h2>Recommended for you</h2>
            {rated.length > 0 && (
              <label>
                <input
                  type="checkbox"
                  checked={staysNear}
                  onChange={() => setStaysNear(!staysNear)}
                />{' '}
                Keep to my genres
              </label>
            )}
          </div>
          <Awaited answer={list}>
            {({ items, fallback }) => (
              <>
                {fallback && (
                  <Empty>
                    These are simply the most popular, until you rate a film that you liked.
                  </Empty>
                )}
                {items.length === 0 && (
                  <Empty>
                    {nearHistory ? 'No other film has such genres.' : 'You have rated every film.'}
                  </Empty>
                )}
                <ol class="rows ranked" aria-label="Recommendations">
                  {items.map((movie, place) => (
                    // By place, so that the keyboard stays put when a rated film leaves the list.
                    <li key={place}>
                      <Film key={movie.movieId} movie={movie}>
                        <Reasons movie={movie} />
                      </Film>
                      <Stars movie={movie} onRate={rate} />
                    </li>
                  ))}
                </ol>
              </>
            )}
          </Awaited>
        </section>
        {rated.length > 0 && (
          <section class="card">
            <div class="heading">
              <h2>Your ratings</h2>
              <button onClick={clear}>Clear</button>
            </div>
            <ul class="rows" aria-label="Your ratings">
              {rated.map(({ movie, stars }) => (
                <li key={movie.movieId}>
                  <Film movie={movie} />
                  <Stars movie={movie} stars={stars} onRate={rate} />
                </li>
              ))}
            </ul>
          </section>
        )}
      </div>
    </>
  );
}

function Reasons({ movie: { because } }: { movie: RecommendedMovie }): VNode | null {
  if (!because || !(because.movies.length + because.tags.length > 0 || because.trend)) return null;
  return (
    <p class="reasons">
      {because.movies.length > 0 && (
        <span>
          Because you rated{' '}
          {because.movies.slice(0, 2).map((rated, at) => (
            <Fragment key={rated.movieId}>
              {at > 0 && ' and '}
              <FilmLink movie={rated} />
            </Fragment>
          ))}
        </span>
      )}
      {because.trend && <span class="tag trend">Popular lately</span>}
      {because.tags.slice(0, 3).map(({ tag }) => (
        <span key={tag} class="tag">
          {tag}
        </span>
      ))}
    </p>
  );
}
