import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Training } from '../../../../models/store/training-records.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import { useChange } from '../change.js';
import { timeText } from '../format.js';

const REFRESH_MS = 1500;
const MOST_SHOWN = 8;

const STATES: Readonly<Record<Training['state'], string>> = {
  waiting: 'Waiting',
  running: 'Running',
  published: 'Published',
  held: 'Held back',
  failed: 'Failed',
};

const REASONS: Readonly<Record<Training['reason'], string>> = {
  start: 'there was no model',
  request: 'someone asked for it',
  files: 'the files or the flags changed',
  erasure: 'someone was erased',
  events: 'the events grew',
  catalogue: 'the catalogue grew',
  schedule: 'it was time',
  retry: 'the last one failed',
};

/** A number that rises steadily, for answers that must stay fresh. */
export function useTicks(): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setTicks((count) => count + 1), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  return ticks;
}

export function Trainings({ ticks }: { ticks: number }): VNode {
  const answer = useAnswer(api.trainings, [ticks]);
  const { send, notice } = useChange();
  const list = answer.value;
  const latest = list?.trainings.at(0);
  const publishAnyway = (): void =>
    send(
      () => api.train(false),
      answer.retry,
      'Train again, and publish the model even if it is clearly worse?',
    );
  return (
    <section class="card">
      <div class="heading">
        <h2>Trainings</h2>
        {list?.automatic && (
          <div class="controls">
            {latest?.state === 'held' && (
              <button onClick={publishAnyway}>Train without the guard</button>
            )}
            <button onClick={() => send(api.train, answer.retry)}>Train now</button>
          </div>
        )}
      </div>
      {notice}
      <Awaited answer={{ ...answer, isLoading: !list }}>
        {({ trainings, automatic }) => (
          <>
            <ul class="rows">
              {trainings.slice(0, MOST_SHOWN).map((training) => (
                <Row key={training.id} training={training} />
              ))}
            </ul>
            {!automatic && (
              <Empty>
                This service does not train. <code>usher run</code> trains by itself.
              </Empty>
            )}
          </>
        )}
      </Awaited>
    </section>
  );
}

function Row({ training }: { training: Training }): VNode {
  const { state, reason, startedAt, endedAt, version, error } = training;
  const seconds = startedAt && endedAt && (Date.parse(endedAt) - Date.parse(startedAt)) / 1000;
  return (
    <li>
      <span>
        <strong>
          {STATES[state]}
          {version && ` version ${parseInt(version)}`}
        </strong>{' '}
        <small>
          Cause: {REASONS[reason]}. {error}
        </small>
      </span>
      <small>
        {startedAt && timeText(startedAt)}
        {seconds && `, ${Math.ceil(seconds)} s`}
      </small>
    </li>
  );
}
