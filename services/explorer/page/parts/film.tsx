import type { ComponentChildren, VNode } from 'preact';
import type { Movie } from '../api.js';
import { titleOf } from '../format.js';
import { linkTo } from '../route.js';

export function FilmLink({ movie }: { movie: Movie }): VNode {
  return <a href={linkTo('films', movie.movieId)}>{titleOf(movie)}</a>;
}

/** A film's title, over its year and first genres, and anything more. */
export function Film({ movie, children }: { movie: Movie; children?: ComponentChildren }): VNode {
  return (
    <div class="film">
      <FilmLink movie={movie} />
      <small>{[movie.year, movie.genres.slice(0, 3).join(', ')].filter(Boolean).join(' · ')}</small>
      {children}
    </div>
  );
}
