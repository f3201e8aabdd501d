import { expect, it } from 'vitest';
import { allReports } from '../../../offline/reports/registry.js';
import { type Files, open } from './other-data/harness.js';
import * as imdb from './other-data/imdb-sample.js';
import * as vessels from './other-data/vessel-sample.js';
import { filesOf, videoShop } from './video-shop.js';

const SAMPLES: Record<string, Files> = {
  imdb: imdb.files,
  tags: filesOf(videoShop(1, true)),
  vessels: { 'ais.csv': vessels.text },
};

it.each((await allReports()).filter(({ uses }) => uses))(
  '$name loads less, and gives the same rows and warnings',
  async ({ name, group, uses }) => {
    const [whole, part] = [await open(SAMPLES[group]), await open(SAMPLES[group], { uses })];
    expect([await part.report(name), part.warnings]).toEqual([
      await whole.report(name),
      whole.warnings,
    ]);
    for (const table of Object.keys(uses!))
      expect((await part.table(table)).flat().length).toBeLessThan(
        (await whole.table(table)).flat().length,
      );
  },
);
