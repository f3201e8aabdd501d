import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MatchedHistory } from '../../../../models/queries/history.js';
import type { Recommendation, RecommendQuery } from '../../../../models/queries/recommend.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import { FilmSearch } from '../parts/film-search.js';
import { Film } from '../parts/film.js';
import { HistoryDrop } from '../parts/history-drop.js';
import { ListRules, type Rules } from '../parts/list-rules.js';
import { Reactions, StarsAndReactions } from '../parts/reactions.js';
import { Reasons } from '../parts/reasons.js';
import type { ViewProps } from '../route.js';
import { type Session, useSession } from '../session.js';

const ROW_LENGTH = 6;
/** The latest, so that four requests with all of them still fit in one body. */
const MOST_IMPORTED = 9000;

export function ForYou({ model }: ViewProps): VNode {
  const session = useSession(model);
  const { opinions } = session;
  const [history, setHistory] = useState<MatchedHistory>();
  const events = [...(history?.events.slice(-MOST_IMPORTED) ?? []), ...session.events];
  const [chosen, setRules] = useState<Rules>({});
  const rules = { ...chosen, nearHistory: chosen.nearHistory && events.length > 0 };
  const page = useAnswer(async () => {
    const rows = furtherRows(session, history);
    const requests = [
      { ...rules, events, explain: true },
      ...rows.map(({ query }) => ({ ...query, events, n: ROW_LENGTH })),
    ];
    const [top, ...others] = (await api.rows(requests)).results;
    return { top, rows: others.map((list, at) => ({ ...list, heading: rows[at].heading })) };
  }, [events, rules]);
  const shown = page.value
    ? [page.value.top, ...page.value.rows].flatMap(({ items }) => items)
    : [];
  return (
    <>
      <h1>What should you watch next?</h1>
      <p class="lede">
        Rate, like or dismiss a few films, and the lists follow. What you say stays in this browser.
      </p>
      <div class="columns for-you">
        <section class="card">
          <FilmSearch beside={(movie) => <StarsAndReactions movie={movie} session={session} />} />
          <HistoryDrop history={history} onHistory={setHistory} />
        </section>
        <section class="card">
          <div class="heading">
            <h2>Recommended for you</h2>
            {events.length > 0 && (
              <label>
                <input
                  type="checkbox"
                  checked={rules.nearHistory}
                  onChange={() => setRules({ ...chosen, nearHistory: !chosen.nearHistory })}
                />{' '}
                Keep to my genres
              </label>
            )}
          </div>
          <ListRules
            rules={chosen}
            genres={[...new Set(shown.flatMap(({ genres }) => genres))].sort()}
            onChange={setRules}
          />
          <Awaited answer={page}>
            {({ top }) => <TopPicks list={top} session={session} staysNear={rules.nearHistory} />}
          </Awaited>
        </section>
        {opinions.length > 0 && (
          <section class="card">
            <div class="heading">
              <h2>Your films</h2>
              <button onClick={session.clear}>Clear</button>
            </div>
            <ul class="rows" aria-label="Your films">
              {opinions.map(({ movie }) => (
                <li key={movie.movieId}>
                  <Film movie={movie} />
                  <StarsAndReactions movie={movie} session={session} />
                </li>
              ))}
            </ul>
          </section>
        )}
      </div>
      {page.value?.rows
        .filter(({ items }) => items.length > 0)
        .map(({ heading, items }, row) => (
          <section key={row} class="shelf">
            <h2>{heading}</h2>
            <ol aria-label={heading}>
              {items.map((movie, place) => (
                <li key={place} class="card">
                  <Film key={movie.movieId} movie={movie} />
                  <Reactions movie={movie} session={session} />
                </li>
              ))}
            </ol>
          </section>
        ))}
    </>
  );
}

/** What is popular lately, and then rows around the genre that the visitor enjoys most. */
function furtherRows(
  { opinions }: Session,
  history?: MatchedHistory,
): { heading: string; query: Partial<RecommendQuery> }[] {
  const enjoyed = opinions.filter(
    ({ stars = 0, reaction }) => stars >= 3 || reaction === 'like' || reaction === 'watch',
  );
  const byGenre = Map.groupBy(
    [...(history?.movies ?? []), ...enjoyed.map(({ movie }) => movie)]
      .reverse()
      .flatMap(({ genres }) => genres),
    (genre) => genre,
  );
  const genre = [...byGenre.values()].sort((a, b) => b.length - a.length).at(0)?.[0];
  const trending = { heading: 'Trending now', query: { algorithm: 'trending' as const } };
  if (genre === undefined) return [trending];
  return [
    { heading: `More ${genre}`, query: { genres: [genre] } },
    trending,
    { heading: 'Something different', query: { excludeGenres: [genre], diversity: 0.7 } },
  ];
}

function TopPicks({
  list: { items, fallback },
  session,
  staysNear,
}: {
  list: Recommendation;
  session: Session;
  staysNear?: boolean;
}): VNode {
  return (
    <>
      {fallback && (
        <Empty>These are simply the most popular, until you name a film that you liked.</Empty>
      )}
      {items.length === 0 && (
        <Empty>{staysNear ? 'No other film has such genres.' : 'No film is left.'}</Empty>
      )}
      <ol class="rows ranked" aria-label="Recommendations">
        {items.map((movie, place) => (
          // By place, so that the keyboard stays put when a film leaves the list.
          <li key={place}>
            <Film key={movie.movieId} movie={movie}>
              <Reasons movie={movie} />
            </Film>
            <StarsAndReactions movie={movie} session={session} />
          </li>
        ))}
      </ol>
    </>
  );
}
