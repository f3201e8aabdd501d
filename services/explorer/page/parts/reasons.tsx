import { Fragment, type VNode } from 'preact';
import type { RecommendedMovie } from '../../../../models/queries/recommend.js';
import { FilmLink } from './film.js';

const VERBS = {
  rate: 'rated',
  like: 'liked',
  dislike: 'disliked',
  watch: 'watched',
  click: 'looked at',
};

export function Reasons({ movie: { because } }: { movie: RecommendedMovie }): VNode | null {
  if (!because) return null;
  const { people = [] } = because;
  if (because.movies.length + because.tags.length + people.length === 0 && !because.trend)
    return null;
  return (
    <p class="reasons">
      {because.movies.length > 0 && (
        <span>
          Because you{' '}
          {because.movies.slice(0, 2).map((earlier, at, [first]) => (
            <Fragment key={earlier.movieId}>
              {at > 0 && ' and '}
              {(at === 0 || earlier.type !== first.type) && `${VERBS[earlier.type]} `}
              <FilmLink movie={earlier} />
            </Fragment>
          ))}
        </span>
      )}
      {because.trend && <span class="tag trend">Popular lately</span>}
      {people.slice(0, 2).map(({ name, role }) => (
        <span key={role + name} class="tag">
          {role === 'cast' ? 'With' : 'By'} {name}
        </span>
      ))}
      {because.tags.slice(0, 3).map(({ tag }) => (
        <span key={tag} class="tag">
          {tag}
        </span>
      ))}
    </p>
  );
}
