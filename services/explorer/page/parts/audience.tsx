import { type PlotOptions, rectY, ruleY } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api, type Histogram, type TargetQuery } from '../api.js';
import { countText } from '../format.js';
import { UserBars } from './bars.js';
import { Chart, countTick, INK } from './chart.js';

const BINS = 40;
const SLIDING_MS = 60;

/** Who would like a film, real or described: the top users, and the spread over everyone. */
export function Audience({ target }: { target: TargetQuery }): VNode {
  const [excludeRated, setExcludeRated] = useState(true);
  const top = useAnswer(
    () => api.topUsers({ ...target, excludeRated }),
    [target, excludeRated],
    SLIDING_MS,
  );
  const spread = useAnswer(() => api.spread(target, BINS), [target], SLIDING_MS);
  return (
    <section class="card">
      <h2>Who would like it</h2>
      <div class="audience">
        <div>
          <h3>The closest tastes</h3>
          <Awaited answer={top}>
            {({ users }) =>
              users.length === 0 ? (
                <Empty>No user with a taste is left.</Empty>
              ) : (
                <UserBars label="Top users" users={users} />
              )
            }
          </Awaited>
          {target.movieId !== undefined && (
            <label class="check">
              <input
                type="checkbox"
                checked={excludeRated}
                onChange={() => setExcludeRated(!excludeRated)}
              />
              Only those who have not rated it
            </label>
          )}
        </div>
        <Awaited answer={spread}>
          {({ total, histogram }) => (
            <>
              <h3>All {countText(total, 'user')} with a taste</h3>
              {total > 0 && (
                <Chart
                  label="Histogram of users by similarity"
                  data={histogram}
                  options={histogramOptions}
                />
              )}
            </>
          )}
        </Awaited>
      </div>
    </section>
  );
}

function histogramOptions(bins: Histogram): PlotOptions {
  return {
    height: 290,
    x: { label: 'Similarity', ticks: 6 },
    y: { label: 'Users', grid: true, tickFormat: countTick, ticks: 5 },
    marks: [
      rectY(bins, {
        x1: 'from',
        x2: 'to',
        y: 'users',
        fill: INK.main,
        insetLeft: 0.5,
        insetRight: 0.5,
        tip: true,
      }),
      ruleY([0]),
    ],
  };
}
