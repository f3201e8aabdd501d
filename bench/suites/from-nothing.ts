import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Recommendation } from '../../library/index.js';
import type { Figure } from '../support/figures.js';
import { runNode, startServer, USHER } from '../support/processes.js';
import { call, trainNow } from '../support/running.js';
import { benchPath, realData } from '../support/workspace.js';

const CHECKPOINTS = [100, 1000, 10_000];
/** Between two trainings the events grow by this factor, and at the end by the second, at which training is warm. */
const GROWTH = { early: 2, late: 1.1, lateFrom: 0.6 };
/** Every fifth user is a visitor, and is never in the log. The ranker's weights were chosen on other users. */
const VISITORS = 5;
/** A visitor asks after so many events, and the next ten are the answers. */
const HISTORIES = [2, 5, 10, 20, 40, 60, 80, 120, 160, 200];
const LENGTH = 10;
const BATCH = 10_000;

interface Rating {
  readonly userId: number;
  readonly movieId: number;
  readonly rating: number;
  readonly timestamp: number;
}

function rowsOf<Row>(name: string): Row[] {
  const text = readFileSync(join(realData('ml-latest-small'), name));
  return parse(text, {
    columns: true,
    cast: (cell, { column }) => (/Id$|rating|time/.test(String(column)) ? Number(cell) : cell),
  });
}

async function ndcgAt(url: string, visitors: readonly (readonly Rating[])[]): Promise<number> {
  const gain = (place: number): number => 1 / Math.log2(place + 2);
  const ideal = Array.from({ length: LENGTH }, (_, place) => gain(place)).reduce((a, b) => a + b);
  let [sum, lists] = [0, 0];
  for (const own of visitors) {
    for (const size of HISTORIES.filter((one) => one + LENGTH <= own.length)) {
      const ratings = own.slice(0, size).map(({ movieId, rating }) => ({ movieId, rating }));
      const answers = new Set<unknown>(
        own.slice(size, size + LENGTH).map(({ movieId }) => movieId),
      );
      const { items } = await call<Recommendation>(`${url}/recommend`, { ratings });
      items.forEach(
        ({ movieId }, place) => (sum += answers.has(movieId) ? gain(place) / ideal : 0),
      );
      lists++;
    }
  }
  return sum / lists;
}

/** Sends ml-latest-small to `usher run` in the order of time, from an empty folder. */
export async function* fromNothing(): AsyncIterable<Figure> {
  const home = benchPath('from-nothing');
  rmSync(home, { recursive: true, force: true });
  const all = rowsOf<Rating>('ratings.csv').sort((a, b) => a.timestamp - b.timestamp);
  const events = all.filter(({ userId }) => userId % VISITORS !== 0);
  const visitors = [...new Set(all.map(({ userId }) => userId))]
    .filter((id) => id % VISITORS === 0)
    .map((id) => all.filter(({ userId }) => userId === id));
  const movies = rowsOf<{ movieId: number; title: string; genres: string }>('movies.csv').map(
    ({ genres, ...movie }) => ({
      ...movie,
      genres: genres.startsWith('(') ? [] : genres.split('|'),
    }),
  );
  let ndcg = 0;
  {
    await using service = await startServer(USHER, 'run', '--home', home, '--port=0');
    const { url } = service;
    await call(`${url}/movies`, { movies });
    await trainNow(url);
    const untrained = await ndcgAt(url, visitors);
    yield { measure: 'nDCG@10 with no events', value: untrained, unit: '' };
    let [sent, held] = [0, 0];
    for (const checkpoint of [...CHECKPOINTS, events.length]) {
      while (sent < checkpoint) {
        const lateFrom = GROWTH.lateFrom * events.length;
        const wanted =
          sent < lateFrom ? Math.min(GROWTH.early * sent, lateFrom) : GROWTH.late * sent;
        const end = Math.min(Math.max(Math.ceil(wanted), CHECKPOINTS[0]), checkpoint);
        for (; sent < end; sent = Math.min(sent + BATCH, end))
          await call(`${url}/ratings`, {
            ratings: events.slice(sent, Math.min(sent + BATCH, end)),
          });
        held += Number(!(await trainNow(url)));
      }
      ndcg = await ndcgAt(url, visitors);
      yield {
        measure: `After ${sent.toLocaleString('en-US')} events`,
        value: ndcg,
        unit: '',
        atLeast: untrained,
      };
    }
    yield { measure: 'Trainings that the guard held back', value: held, unit: '', atMost: 0 };
  }
  const cold = join(home, 'cold');
  await runNode(USHER, 'train', '--out', cold, '--ratings-log', join(home, 'ratings.db'));
  await using service = await startServer(USHER, 'serve', '--model', cold, '--port=0');
  const ofCold = await ndcgAt(service.url, visitors);
  yield { measure: 'After a cold training on the same events', value: ofCold, unit: '' };
  yield {
    measure: 'The end of the replay against that',
    value: ndcg / ofCold,
    unit: '×',
    atLeast: 0.97,
  };
}
