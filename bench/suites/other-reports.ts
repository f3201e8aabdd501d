import { existsSync, rmSync } from 'node:fs';
import { ais } from '../generators/ais.js';
import { generated } from '../generators/generate.js';
import { imdb } from '../generators/imdb.js';
import { rcv1 } from '../generators/rcv1.js';
import type { Figure } from '../support/figures.js';
import { runNode, USHER } from '../support/processes.js';
import { benchPath, realData } from '../support/workspace.js';

/** A report's name, and then its parameters. */
type Question = readonly string[];

const CAST: readonly Question[] = [
  ['filmography', 'actor=Daniel Craig'],
  ['cast', 'title=The Dark Knight'],
  ['genre-counts'],
  ['movies-by-year'],
  ['split-opinion'],
  ['rating-extremes'],
  ['yearly-extremes'],
  ['no-flop-actors'],
  ['no-flop-summary'],
  ['actor-longevity'],
  ['constant-co-stars', 'actor=Tom Cruise'],
  ['co-actor-counts'],
  ['similar-movies', 'movieId=2205'],
];

const VESSELS: readonly Question[] = [
  ['positions-per-station-day'],
  ['most-tracked-vessel'],
  ['shared-vessel-speed'],
  ['shared-vessel-speed', 'weight=pairs'],
  ['heading-drift'],
  ['top-statuses'],
];

/** Times each report from its text files to a written result. */
async function* measured(
  data: string,
  questions: readonly Question[],
  {
    atMost,
    format = 'csv',
    memoryLimit,
  }: { atMost?: number; format?: string; memoryLimit?: string },
): AsyncIterable<Figure> {
  const out = benchPath(`other-report.${format}`);
  let peakGiB = 0;
  for (const [name, ...parameters] of questions) {
    const limit = memoryLimit ? ['--memory-limit', memoryLimit] : [];
    const flags = [...parameters.flatMap((parameter) => ['--param', parameter]), ...limit];
    const run = await runNode(USHER, 'report', name, '--data', data, '--out', out, ...flags);
    rmSync(out);
    yield {
      measure: [name, ...parameters, ...limit].join(' '),
      value: run.seconds,
      unit: 's',
      atMost,
    };
    peakGiB = Math.max(peakGiB, run.peakGiB);
  }
  const measure = questions.length > 1 ? 'Their peak memory' : 'Its peak memory';
  yield { measure, value: peakGiB, unit: 'GiB', atMost: 6 };
}

export async function* castReports(): AsyncIterable<Figure> {
  if (existsSync(realData('cast'))) yield* measured(realData('cast'), CAST, { atMost: 2 });
  else console.error('Skipped, for lack of the cast files. Set USHER_TEST_DATA.');
}

export async function* vesselReports(): AsyncIterable<Figure> {
  yield* measured(await generated(ais), VESSELS, { atMost: 3 });
}

export async function* documentReports(): AsyncIterable<Figure> {
  const data = await generated(rcv1);
  yield* measured(data, [['term-category-jaccard']], { atMost: 45 });
  // The term entries alone take more than this, so DuckDB must spill.
  yield* measured(data, [['term-category-jaccard']], { memoryLimit: '400MB' });
}

export async function* imdbReports(): AsyncIterable<Figure> {
  yield* measured(await generated(imdb), [['actor-pages']], { atMost: 120, format: 'json' });
}
