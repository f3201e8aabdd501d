import type { VNode } from 'preact';
import { Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import type { ViewProps } from '../route.js';
import { countText, timeText, wordsOf } from '../format.js';
import { Bars } from '../parts/bars.js';
import { Trainings, useTicks } from '../parts/trainings.js';

const COUNTS = {
  users: 'users',
  movies: 'films',
  tags: 'tags',
  likes: 'likes',
  profiles: 'users with a taste',
};

const QUALITY: Readonly<Record<string, string>> = {
  ndcg: 'nDCG@10',
  precision: 'Precision@10',
  recall: 'Recall@10',
  coverage: 'Share of films in any list',
  rmse: 'RMSE of predicted ratings',
  mae: 'MAE of predicted ratings',
  userIndexRecall: 'Recall of similar users',
  movieIndexRecall: 'Recall of similar films',
};

const TAG_SOURCES = {
  genome: 'Its tags are from a genome.',
  'tf-idf': 'Its tags are TF-IDF over tags and genres.',
  none: 'It has no tags.',
};

export function ModelFacts({ model: first }: ViewProps): VNode {
  const ticks = useTicks();
  const model = useAnswer(api.model, [ticks]).value ?? first;
  const { counts, quality, settings, timings } = model;
  return (
    <>
      <h1>The model</h1>
      <p class="lede">
        Version {parseInt(model.version)}, trained from {model.data} on {timeText(model.trainedAt)}.{' '}
        {TAG_SOURCES[model.tagVectors]}
      </p>
      <div class="stack">
        <div class="tiles">
          <Tile
            count={counts.ratings + (counts.watchesAndThumbs ?? 0)}
            noun={counts.watchesAndThumbs ? 'events' : 'ratings'}
          />
          {Object.entries(COUNTS).map(([name, noun]) => (
            <Tile key={name} count={counts[name]} noun={noun} />
          ))}
        </div>
        <Trainings ticks={ticks} />
        <div class="thirds">
          <section class="card">
            <h2>Quality</h2>
            <Facts
              facts={Object.entries(quality).map(([name, value]) => [
                QUALITY[name] ?? name,
                value.toFixed(3),
              ])}
            />
            <Empty>
              {'ndcg' in quality
                ? 'Measured on ratings that training held out.'
                : 'Its accuracy was not measured.'}{' '}
              <code>usher evaluate</code> makes a fresh test.
            </Empty>
          </section>
          <section class="card">
            <h2>Settings</h2>
            <Facts
              facts={Object.entries(settings).map(([name, value]) => [
                wordsOf(name),
                String(value),
              ])}
            />
          </section>
          <section class="card">
            <h2>Training time</h2>
            <Bars
              label="Stages"
              digits={1}
              unit=" s"
              bars={Object.entries(timings).map(([name, value]) => ({ name, value }))}
            />
          </section>
        </div>
      </div>
    </>
  );
}

function Tile({ count, noun }: { count: number; noun: string }): VNode {
  return (
    <p class="card figure">
      <strong>{countText(count)}</strong>
      <small>{noun}</small>
    </p>
  );
}

function Facts({ facts }: { facts: readonly (readonly [string, string])[] }): VNode {
  return (
    <ul class="rows tight">
      {facts.map(([name, value]) => (
        <li key={name}>
          <span>{name}</span>
          <span class="number">{value}</span>
        </li>
      ))}
    </ul>
  );
}
