import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { ClusterDataset } from '../../../offline/datasets/spark/cluster-dataset.js';
import { openClusterDataset } from '../../../offline/datasets/spark/open-cluster-dataset.js';
import { allReports } from '../../../offline/reports/registry.js';
import { runsLong } from '../../support/long.js';
import { reportRows } from '../../support/report-rows.js';
import * as documents from '../../offline/reports/other-data/document-sample.js';
import {
  type Files,
  type Given,
  open,
  type Opened,
} from '../../offline/reports/other-data/harness.js';
import * as imdb from '../../offline/reports/other-data/imdb-sample.js';
import { castFiles } from '../../offline/reports/other-data/plain-cast-reports.js';
import * as vessels from '../../offline/reports/other-data/vessel-sample.js';
import { filesOf, videoShop } from '../../offline/reports/video-shop.js';
import { scratch } from '../../support/scratch.js';
import { collectWarnings, expectAlike, running } from './cluster.js';

interface Sample {
  readonly files: Files;
  /** By the report's name, which a space and a remark may follow. */
  readonly cases: Record<string, Given>;
  /** A mistyped parameter. */
  readonly refused?: [string, Given, RegExp];
}

/** The unit tests' data, with its ties, nulls, re-ratings and text ids. */
const SAMPLES: Record<string, Sample> = {
  ratings: {
    files: filesOf(videoShop(1, true)),
    cases: {
      'movie-averages': {},
      'keyword-average': { keywords: 'drama,War' },
      'movies-rated-per-year': {},
      'most-rated-per-year': {},
      'genre-extremes': {},
      'movies-by-genre': { genres: "sci-fi,war,\\'); DROP VIEW movies; -- ${env:HOME}" },
      'top-genre-tags': { minMovies: '3', minRating: '3' },
      'dominant-tags': { count: 'applications' },
      'relevant-tags': { minRelevance: '0.75', minMovies: '0' },
      'tag-sentiment': {},
      'tag-sentiment by applications': { count: 'applications' },
      'genre-tag-skyline': { minMovies: '0' },
      'movie-skyline': {},
      'relevance-correlation': {},
      'reverse-nn': { movieId: '007' },
      'top-users': { movieId: '5', k: '20' },
      overhyped: { tags: 'cosy,long', minRelevance: '0.5', maxRating: '4' },
      'tag-genre-jaccard': {},
    },
  },
  cast: {
    files: castFiles,
    cases: {
      filmography: { actor: "O'Actor" },
      'constant-co-stars': { actor: 'Actor Y' },
      'constant-co-stars-summary': { actor: 'Actor Y' },
      'co-actor-counts': {},
      cast: { title: 'Movie 1' },
      'genre-counts': { minMovies: '0' },
      'movies-by-year': {},
      'split-opinion': {},
      'rating-extremes': {},
      'yearly-extremes': {},
      'no-flop-actors': { minRating: '0' },
      'no-flop-summary': {},
      'actor-longevity': {},
      'similar-movies': { title: 'Movie 3', n: '99' },
    },
    refused: ['filmography', { actor: 'OActor' }, /no actor "OActor"\. Did you mean "O'Actor"/],
  },
  imdb: {
    files: imdb.files,
    cases: {
      'actor-pages': { asOf: '2024' },
      'best-title-per-year': {},
      'most-credited-actors': {},
      'top-genre-per-decade': {},
    },
  },
  documents: { files: documents.files, cases: { 'term-category-jaccard': {} } },
  vessels: {
    files: { 'log.csv': vessels.text },
    cases: {
      'positions-per-station-day': {},
      'most-tracked-vessel': { n: '5' },
      'shared-vessel-speed': { weight: 'pairs' },
      'heading-drift': { keepInvalid: 'true' },
      'top-statuses': { n: '9' },
    },
  },
};

const reportOf = (title: string) => title.split(' ')[0];

export function reportTests() {
  it('has a case for every report', async () => {
    const names = Object.values(SAMPLES).flatMap(({ cases }) => Object.keys(cases));
    expect([...new Set(names.map(reportOf))].sort()).toEqual(
      (await allReports()).map(({ name }) => name).sort(),
    );
  });

  const samples = Object.entries(SAMPLES).filter(([name]) => runsLong || name === 'ratings');

  describe.each(samples)('%s reports', (_, { files, cases, refused }) => {
    const { warnings, progress } = collectWarnings();
    let local: Opened;
    let onCluster: ClusterDataset;

    beforeAll(async () => {
      const folder = scratch(files);
      local = await open(folder, { inPlace: true });
      onCluster = await openClusterDataset(running.spark, folder, { inPlace: true, progress });
    });
    afterAll(() => onCluster.close());

    it.each(Object.entries(cases))("%s gives DuckDB's rows and warnings", async (title, given) => {
      const name = reportOf(title);
      const expected = await local.report(name, given);
      expect(expected.length).toBeGreaterThan(0);
      const rows = await reportRows(name, onCluster, given);
      expectAlike(rows, expected);
      expect(Object.keys(rows[0])).toEqual(Object.keys(expected[0]));
      expect(warnings.splice(0).map((text) => text.replace('file:', ''))).toEqual(
        local.warnings.splice(0),
      );
    });

    if (refused) {
      it('offers near matches for a mistyped parameter', async () => {
        await expect(reportRows(refused[0], onCluster, refused[1])).rejects.toThrow(refused[2]);
      });
    }
  });
}
