import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../common/random.js';
import { openModel, type Recommender } from '../../library/index.js';
import { namesIn } from '../../models/catalogue/title-names.js';
import { type Figure, median, secondsOf } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { benchPath, joinedData, realData } from '../support/workspace.js';
import { parse } from 'csv-parse/sync';

const TYPED_TITLES = 200;
/** By the number of ratings that a film has. */
const SIMILAR_BANDS = [
  { name: 'under 5', below: 5, atLeast: 0.135 },
  { name: '5 to 49', below: 50, atLeast: 0.18 },
  { name: '50 or more', below: Infinity, atLeast: 0.29 },
];

interface Request {
  readonly q: string;
  readonly movieId: number;
  readonly title: string;
  readonly mentioned?: number[];
  readonly answers: readonly unknown[];
}

/** The second, fourth and so on. The weights were chosen on the others. */
function heldOut(name: string): Request[] {
  const lines = readFileSync(join(realData('film-requests'), name), 'utf8')
    .trim()
    .split('\n');
  return lines.filter((_, at) => at % 2 === 1).map((line) => JSON.parse(line) as Request);
}

const meanOf = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The ways in which a title is typed wrongly. `at` is the place of a letter that has another after it. */
const SLIPS: readonly ((title: string, at: number, letter: string) => string)[] = [
  (title, at) => title.slice(0, at) + title.slice(at + 1),
  (title, at, letter) => title.slice(0, at) + letter + title.slice(at),
  (title, at, letter) => title.slice(0, at) + letter + title.slice(at + 1),
  (title, at) => title.slice(0, at) + title[at + 1] + title[at] + title.slice(at + 2),
];

/** Every other title that has punctuation loses it, and the rest get one typo. */
async function typedHits(
  model: Recommender,
  titles: readonly Pick<Request, 'title' | 'movieId'>[],
): Promise<number> {
  const random = seededRandom(1);
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const hits: number[] = [];
  while (hits.length < TYPED_TITLES) {
    const { title, movieId } = pick(titles);
    const lower = title.toLowerCase();
    const bare = lower.replace(/[^\p{L}\p{N} ]/gu, '');
    const places = Array.from(lower.matchAll(/[a-z](?=[a-z])/g), ({ index }) => index);
    if (places.length === 0) continue;
    const slip = (): string =>
      pick(SLIPS)(lower, pick(places), pick([...'abcdefghijklmnopqrstuvwxyz']));
    const { items } = await model.search({
      q: bare !== lower && random() < 0.5 ? bare : slip(),
      n: 3,
    });
    hits.push(Number(items.some((item) => item.movieId === movieId)));
  }
  return meanOf(hits);
}

/** Search and similar films on ml-latest-small with its synopses, against what real people asked. */
export async function* search(): AsyncIterable<Figure> {
  const [data, store] = [await joinedData('ml-latest-small', 'film-details'), benchPath('search')];
  await runNode(USHER, 'train', '--data', data, '--out', store);
  const model = await openModel(store);
  for (const [name, atLeast] of [
    ['described', 0.26],
    ['asked', 0.2],
  ] as const) {
    const [hits, seconds] = [[], []] as number[][];
    for (const { q, mentioned: excludeMovieIds, answers } of heldOut(`${name}.jsonl`)) {
      const ask = async (): Promise<void> => {
        const { items } = await model.search({ q, excludeMovieIds });
        hits.push(Number(items.some(({ movieId }) => answers.includes(movieId))));
      };
      seconds.push(await secondsOf(ask));
    }
    yield { measure: `hit@10, ${name}.jsonl`, value: meanOf(hits), unit: '', atLeast };
    yield { measure: 'Median time of such a search', value: 1000 * median(seconds), unit: 'ms' };
  }

  const rowsOf = (name: string): Record<string, string>[] =>
    parse(readFileSync(join(data, name)), { columns: true });
  const anyTitles = rowsOf('movies.csv').map(({ movieId, title }) => ({
    movieId: Number(movieId),
    title: namesIn(title)[0].replace(/^(.*), (The|An?)$/, '$2 $1'),
  }));
  for (const [which, titles] of [
    ['Well-known', heldOut('titles.jsonl')],
    ['Any', anyTitles],
  ] as const)
    yield {
      measure: `${which} titles with a typo or no punctuation, in the first three`,
      value: 100 * (await typedHits(model, titles)),
      unit: '%',
      atLeast: 95,
    };

  const counts = new Map<number, number>();
  for (const { movieId } of rowsOf('ratings.csv'))
    counts.set(Number(movieId), (counts.get(Number(movieId)) ?? 0) + 1);
  const precisions = SIMILAR_BANDS.map((): number[] => []);
  for (const { movieId, answers } of heldOut('similar.jsonl')) {
    const { items } = await model.similarMovies(movieId);
    const band = SIMILAR_BANDS.findIndex(({ below }) => (counts.get(movieId) ?? 0) < below);
    precisions[band].push(items.filter((item) => answers.includes(item.movieId)).length / 10);
  }
  for (const [band, { name, atLeast }] of SIMILAR_BANDS.entries())
    yield {
      measure: `precision@10, similar.jsonl, films with ${name} ratings`,
      value: meanOf(precisions[band]),
      unit: '',
      atLeast,
    };
  await model.close();
}
