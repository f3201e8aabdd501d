import { lineY, type PlotOptions, ruleY } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TakeUpReport } from '../../../../models/insights/take-up.js';
import { Awaited, Empty, useAnswer } from '../answer.js';
import { api } from '../api.js';
import { countText } from '../format.js';
import { Chart, countTick } from './chart.js';

type Report = Required<TakeUpReport>;

const SPANS = [7, 28, 90];
const DAY_MS = 86_400_000;
/** One for each placement that is drawn. They can be told apart on light and on dark. */
const COLOURS = ['#d1495b', '#2e86ab', '#e09f1f', '#3c9d6b', '#8e6bbf', '#8a8a8a'];

export function TakeUp(): VNode {
  const [span, setSpan] = useState(28);
  const answer = useAnswer(() => api.takeUp(span), [span]);
  return (
    <section class="card">
      <div class="heading">
        <h2>Take-up</h2>
        <div class="switch" role="group" aria-label="Days">
          {SPANS.map((days) => (
            <button key={days} aria-pressed={days === span} onClick={() => setSpan(days)}>
              {days} days
            </button>
          ))}
        </div>
      </div>
      <Awaited answer={answer}>
        {(report) =>
          report.placements.length === 0 ? (
            <Empty>
              No event has named a list. Send each list’s <code>recommendationId</code> with the
              events that it leads to.
            </Empty>
          ) : (
            <>
              <p>{sentenceOf(report)}</p>
              <Chart label="Viewings by day and placement" data={report} options={byDay} />
              <Totals report={report} />
            </>
          )
        }
      </Awaited>
    </section>
  );
}

function sentenceOf({ placements }: Report): string {
  const total = placements.reduce((sum, { viewings }) => sum + viewings, 0);
  const [{ placement, viewings }] = placements;
  if (total === 0) return 'The lists have not led to a viewing yet.';
  return `The lists led to ${countText(total, 'viewing')}. Most came from ${placement}, which had ${Math.round((100 * viewings) / total)}% of them.`;
}

function byDay({ placements, days }: Report): PlotOptions {
  const drawn = placements.slice(0, COLOURS.length).map(({ placement }) => placement);
  const counts = new Map(
    days.map(({ day, placement, viewings }) => [`${Date.parse(day)} ${placement}`, viewings]),
  );
  const first = Date.parse(days[0].day) - DAY_MS;
  // A day without events is a day with none, and not a gap to draw across.
  const times = Array.from(
    { length: 1 + (Date.parse(days[days.length - 1].day) - first) / DAY_MS },
    (_, at) => first + at * DAY_MS,
  );
  const points = drawn
    .flatMap((placement) =>
      times.map((time) => ({
        day: new Date(time),
        placement,
        viewings: counts.get(`${time} ${placement}`) ?? 0,
      })),
    )
    .filter(({ day }) => times.length === 2 || day.getTime() > first);
  return {
    height: 260,
    x: { label: null, type: 'utc', ticks: Math.min(times.length - 1, 5), tickFormat: '%-d %b' },
    y: { label: 'Viewings', grid: true, tickFormat: countTick },
    color: { domain: drawn, range: COLOURS },
    marks: [
      ruleY([0]),
      lineY(points, { x: 'day', y: 'viewings', stroke: 'placement', strokeWidth: 2, tip: true }),
    ],
  };
}

function Totals({ report: { placements } }: { report: Report }): VNode {
  return (
    <div class="scrolls" tabIndex={0}>
      <table aria-label="Take-up by placement">
        <thead>
          <tr>
            <th>Placement</th>
            {['Shown', 'Clicks', 'Viewings', 'Finished', 'Viewings per 100 shown'].map((name) => (
              <th key={name} class="number">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {placements.map(({ placement, shown, clicks, viewings, finished }, at) => (
            <tr key={placement}>
              <td>
                <svg width="18" height="10" aria-hidden="true">
                  <circle cx="5" cy="5" r="5" fill={COLOURS[at] ?? 'none'} />
                </svg>
                {placement}
              </td>
              {[shown, clicks, viewings, finished].map((count, column) => (
                <td key={column} class="number">
                  {countText(count)}
                </td>
              ))}
              <td class="number">{shown > 0 ? ((100 * viewings) / shown).toFixed(1) : '–'}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
