import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import type { ViewProps } from '../route.js';
import { Audience } from '../parts/audience.js';
import { AddFilm } from '../parts/catalogue-forms.js';
import { OneField } from '../parts/one-field.js';

type Relevances = ReadonlyMap<string, number>;

const FIRST_TAGS = 6;
const NEW_RELEVANCE = 0.8;

/** Starts from the tags of the film `id`, or of the most rated one. */
export function Pitch({ id }: ViewProps): VNode {
  const start = useAnswer(async () => {
    const movieId = id ?? (await api.popular(1)).items.at(0)?.movieId;
    if (movieId === undefined) return { tags: [], first: new Map<string, number>() };
    const [{ topTags }, { tags }] = await Promise.all([api.movie(movieId), api.tags()]);
    const strongest = topTags.slice(0, FIRST_TAGS);
    const shares = strongest.map(
      ({ tag, relevance }) =>
        [tag, Math.round((100 * relevance) / strongest[0].relevance) / 100] as const,
    );
    return { movieId, tags, first: new Map(shares) };
  }, [id]);
  return (
    <>
      <h1>Who would like a film that is not out yet?</h1>
      <p class="lede">Describe it with tags. Every user is matched to it as you slide.</p>
      <Awaited answer={start}>
        {({ movieId, tags, first }) =>
          tags.length === 0 ? (
            <Empty>This model has no tags. Train it with a genome, tags or genres.</Empty>
          ) : (
            <Sliders key={movieId} tags={tags} first={first} />
          )
        }
      </Awaited>
    </>
  );
}

function Sliders({ tags, first }: { tags: readonly string[]; first: Relevances }): VNode {
  const [chosen, setChosen] = useState(first);
  const [unknown, setUnknown] = useState<string>();
  const set = (tag: string, relevance: number): void =>
    setChosen(new Map(chosen).set(tag, relevance));
  const add = (given: string): void => {
    const tag = tags.find((known) => known.toLowerCase() === given.toLowerCase());
    setUnknown(tag === undefined ? given : undefined);
    if (tag !== undefined) set(tag, NEW_RELEVANCE);
  };
  return (
    <div class="columns slim">
      <section class="card">
        <h2>Its tags</h2>
        <ul class="sliders">
          {[...chosen].map(([tag, relevance]) => (
            <li key={tag}>
              <label>
                <span>{tag}</span>
                <span class="number" aria-hidden="true">
                  {relevance.toFixed(2)}
                </span>
                <input
                  type="range"
                  min={0}
                  max={1}
                  step={0.01}
                  value={relevance}
                  onInput={({ currentTarget }) => set(tag, currentTarget.valueAsNumber)}
                />
              </label>
              <button
                aria-label={`Remove ${tag}`}
                onClick={() => setChosen(new Map([...chosen].filter(([other]) => other !== tag)))}
              >
                ×
              </button>
            </li>
          ))}
        </ul>
        <OneField label="Another tag" action="Add" input={{ list: 'tags' }} onValue={add} />
        <datalist id="tags">
          {tags.map((tag) => (
            <option key={tag} value={tag} />
          ))}
        </datalist>
        {unknown && (
          <p class="notice failure" role="alert">
            There is no tag “{unknown}”.
          </p>
        )}
        <AddFilm tags={Object.fromEntries(chosen)} />
      </section>
      {[...chosen.values()].some((relevance) => relevance > 0) ? (
        <Audience target={{ tags: Object.fromEntries(chosen) }} />
      ) : (
        <Empty>Give it at least one tag above 0.</Empty>
      )}
    </div>
  );
}
