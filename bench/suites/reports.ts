import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Figure } from '../support/figures.js';
import { bareLoadSeconds } from '../support/load-time.js';
import { type Run, runNode, USHER } from '../support/processes.js';
import { benchPath, generatedData } from '../support/workspace.js';

const GENRE_TAGS = ['ratings', 'movies', 'tags'];
const GENOME = ['ratings', 'genome-scores'];
const ONE_MOVIE = ['--param', 'movieId=1'];

/** Each tag and genome report, with the files that it reads. */
const REPORTS: readonly { name: string; files: string[]; flags?: string[] }[] = [
  { name: 'top-genre-tags', files: GENRE_TAGS },
  { name: 'dominant-tags', files: GENRE_TAGS },
  { name: 'genre-tag-skyline', files: GENRE_TAGS },
  { name: 'tag-sentiment', files: ['ratings', 'tags'] },
  { name: 'tag-genre-jaccard', files: ['movies', 'tags'] },
  { name: 'relevant-tags', files: ['genome-scores', 'genome-tags'] },
  { name: 'relevance-correlation', files: GENOME },
  { name: 'movie-skyline', files: [...GENOME, 'movies'] },
  { name: 'overhyped', files: [...GENOME, 'genome-tags', 'movies'] },
  { name: 'reverse-nn', files: GENOME, flags: ONE_MOVIE },
  { name: 'top-users', files: GENOME, flags: ONE_MOVIE },
];

function report(name: string, data: string, ...flags: string[]): Promise<Run> {
  return runNode(USHER, 'report', name, '--data', data, '--out', benchPath('report.csv'), ...flags);
}

export async function* reports(): AsyncIterable<Figure> {
  const text = await generatedData(1);
  const parquet = benchPath('scale-1-parquet');
  const conversion = await runNode(USHER, 'convert', '--data', text, '--out', parquet);
  yield { measure: 'Converting scale 1 to Parquet', value: conversion.seconds, unit: 's' };

  const loads = new Map<string, number>();
  let peakGiB = conversion.peakGiB;
  for (const { name, files, flags = [] } of REPORTS) {
    const paths = files.map((file) => join(text, `${file}.csv`));
    const load = loads.get(String(files)) ?? (await bareLoadSeconds(paths));
    loads.set(String(files), load);
    const hasOwnTarget = name === 'reverse-nn';
    const fromText = await report(name, text, ...flags);
    yield {
      measure: `${name}, from text that DuckDB loads in ${load.toFixed(2)} s`,
      value: fromText.seconds,
      unit: 's',
      atMost: (hasOwnTarget ? 3 : 2) * load,
    };
    const fromParquet = await report(name, parquet, ...flags);
    yield {
      measure: `${name}, from Parquet`,
      value: fromParquet.seconds,
      unit: 's',
      atMost: hasOwnTarget ? undefined : 3,
    };
    peakGiB = Math.max(peakGiB, fromText.peakGiB, fromParquet.peakGiB);
  }
  yield { measure: 'The peak memory of any of these', value: peakGiB, unit: 'GiB', atMost: 6 };

  const spilled = await report('tag-sentiment', text, '--memory-limit', '500MB');
  yield {
    measure: 'tag-sentiment, from text, limited to 500 MB',
    value: spilled.seconds,
    unit: 's',
  };
  yield { measure: 'Its peak memory', value: spilled.peakGiB, unit: 'GiB' };
  for (const path of [parquet, benchPath('report.csv')]) rmSync(path, { recursive: true });
}
