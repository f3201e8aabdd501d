import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { UserPage } from '../../../../models/queries/users.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api, type Id, type ModelDescription, type Movie } from '../api.js';
import { useChange } from '../change.js';
import { countText, titleOf } from '../format.js';
import { Bars, UserBars } from '../parts/bars.js';
import { FilmLink } from '../parts/film.js';
import { OneField } from '../parts/one-field.js';
import { linkTo, type ViewProps } from '../route.js';
import { saveFile } from '../save-file.js';

type Algorithms = ModelDescription['algorithms'];

/** A film with a rating or two can have any predicted rating, and would lead a list by rating. */
const LEAST_RATINGS = 10;

export function Users({ id, model }: ViewProps): VNode {
  return (
    <>
      <div class="heading">
        <div>
          <h1>One person, every algorithm</h1>
          <p class="lede">Films in bold are on more than one list.</p>
        </div>
        <OneField
          label="User id"
          action="Show"
          onValue={(user) => location.assign(linkTo('users', user))}
        />
      </div>
      {id === undefined ? <AnyUser /> : <User key={id} id={id} algorithms={model.algorithms} />}
    </>
  );
}

/** No route lists the users, so this takes someone in the audience of the most rated film. */
function AnyUser(): VNode {
  const found = useAnswer(async (): Promise<Id | null> => {
    const movieId = (await api.popular(1)).items.at(0)?.movieId;
    if (movieId === undefined || (await api.movie(movieId)).topTags.length === 0) return null;
    return (await api.topUsers({ movieId, k: 1, minLikes: 10 })).users.at(0)?.userId ?? null;
  }, []);
  const userId = found.value ?? undefined;
  useEffect(() => {
    if (userId !== undefined) location.replace(linkTo('users', userId));
  }, [userId]);
  return (
    <Awaited answer={found}>
      {(user) => user === null && <Empty>Type the id of a user.</Empty>}
    </Awaited>
  );
}

function User({ id, algorithms }: { id: string; algorithms: Algorithms }): VNode {
  const page = useAnswer(() => api.user(id), []);
  const [others, setOthers] = useState<readonly string[]>([]);
  return (
    <Awaited answer={page}>
      {(user) => (
        <div class="stack">
          <Portrait user={user} onChange={page.retry} />
          <div class="controls">
            <OneField
              label="Watching with user"
              action="Invite"
              onValue={(other) => setOthers([...others, other])}
            />
            {others.length > 0 && (
              <button onClick={() => setOthers([])}>Without {others.join(', ')}</button>
            )}
          </div>
          <Lists user={user} others={others} algorithms={algorithms} />
        </div>
      )}
    </Awaited>
  );
}

function Portrait({ user, onChange }: { user: UserPage; onChange: () => void }): VNode {
  const { send, notice } = useChange();
  const forget = (movie: Movie): VNode => (
    <button
      class="forget"
      title="Forget"
      aria-label={`Forget ${titleOf(movie)}`}
      onClick={() =>
        send(
          () => api.forget(user.userId, movie.movieId),
          onChange,
          `Forget that this user has had ${titleOf(movie)}?`,
        )
      }
    >
      ×
    </button>
  );
  const erase = (): void =>
    send(
      () => api.erase(user.userId),
      onChange,
      `Erase all that user ${user.userId} has done, for good?`,
    );
  const save = async (): Promise<void> =>
    saveFile(
      `user-${user.userId}.json`,
      JSON.stringify(await api.exportUser(user.userId), null, 2),
      'application/json',
    );
  const similar = useAnswer(() => api.similarUsers(user.userId), []);
  return (
    <section class="card">
      <div class="heading">
        <h2>
          User {user.userId}{' '}
          <small>
            {countText(user.ratings, 'rating')}, {user.avgRating.toFixed(2)} on average
          </small>
        </h2>
        <div class="controls">
          <button onClick={() => send(save, () => undefined)}>Export</button>
          <button onClick={erase}>Erase</button>
        </div>
      </div>
      {notice}
      <div class="thirds">
        <div>
          <h3>Latest ratings</h3>
          <ul class="rows tight">
            {user.history.map((movie) => (
              <li key={movie.movieId}>
                <FilmLink movie={movie} />
                <span class="number">
                  {movie.rating.toFixed(1)} {forget(movie)}
                </span>
              </li>
            ))}
          </ul>
          {user.events.length > 0 && <h3>Latest other events</h3>}
          <ul class="rows tight" aria-label="Other events">
            {user.events.map((movie) => (
              <li key={`${movie.type} ${movie.movieId}`}>
                <FilmLink movie={movie} />
                <span class="number">
                  {movie.type} {forget(movie)}
                </span>
              </li>
            ))}
          </ul>
        </div>
        <div>
          <h3>Taste, above the usual</h3>
          {user.topTags.length === 0 && <Empty>They like no film that has tags.</Empty>}
          {user.topTags.length > 0 && user.distinctiveTags.length === 0 && (
            <Empty>Nothing sets them apart from the usual.</Empty>
          )}
          <Bars
            label="Taste"
            bars={user.distinctiveTags
              .slice(0, 6)
              .map(({ tag, relevance }) => ({ name: tag, value: relevance }))}
          />
        </div>
        <div>
          <h3>Similar people</h3>
          <Awaited answer={similar}>
            {({ users }) =>
              users.length === 0 ? (
                <Empty>Nobody.</Empty>
              ) : (
                <UserBars label="Similar people" users={users} />
              )
            }
          </Awaited>
        </div>
      </div>
    </section>
  );
}

function Lists({
  user,
  others,
  algorithms,
}: {
  user: UserPage;
  others: readonly string[];
  algorithms: Algorithms;
}): VNode {
  const who = others.length > 0 ? { userIds: [user.userId, ...others] } : { userId: user.userId };
  const lists = useAnswer(
    () =>
      Promise.all(
        algorithms.map(({ name, predictsRatings }) =>
          api.recommend({
            ...who,
            algorithm: name,
            minRatings: predictsRatings ? LEAST_RATINGS : 0,
          }),
        ),
      ),
    [user, others],
  );
  return (
    <Awaited answer={lists}>
      {(answers) => {
        const listed = answers.flatMap(({ items }) => items.map(({ movieId }) => movieId));
        const isShared = (movieId: Id): boolean =>
          listed.indexOf(movieId) !== listed.lastIndexOf(movieId);
        return (
          <>
            <div class="side-by-side">
              {answers.map(({ algorithm, items, fallback }, at) => (
                <section key={algorithm} class="card">
                  <h2>{algorithm}</h2>
                  <small>
                    {fallback ? 'Nothing to go on, so what is popular' : algorithms[at].description}
                  </small>
                  {items.length === 0 && <Empty>No film qualifies.</Empty>}
                  <ol class="rows tight" aria-label={algorithm}>
                    {items.map((movie) => (
                      <li
                        key={movie.movieId}
                        class={isShared(movie.movieId) ? 'shared' : undefined}
                      >
                        <FilmLink movie={movie} />
                        <span class="number">{movie.predictedRating?.toFixed(1)}</span>
                      </li>
                    ))}
                  </ol>
                </section>
              ))}
            </div>
            <p class="footnote">
              Beside each film is its predicted rating. Lists by predicted rating choose among films
              with {LEAST_RATINGS} ratings or more.
            </p>
          </>
        );
      }}
    </Awaited>
  );
}
