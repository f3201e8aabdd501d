import {
  cpSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../../common/package-path.js';
import { silentProgress } from '../../../common/progress.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { openDataset } from '../../../offline/datasets/open-dataset.js';
import { reportRows } from '../../support/report-rows.js';
import { readData } from '../../../offline/evaluate/read-split.js';
import { scratch } from '../../support/scratch.js';
import { filesOf, videoShop } from '../reports/video-shop.js';

const FORMAT_1 = packagePath('test/fixtures/release-ac578b3/converted');

async function read(path: string) {
  const { shape, ...data } = await readData(path);
  return { ...data, ...shape, marks: shape.marks.packed(0) };
}

function copyOfFixture() {
  const folder = scratch();
  cpSync(FORMAT_1, folder, { recursive: true });
  return folder;
}

it('gives training and evaluation what the files gave, also when converted twice', async () => {
  const [text, converted] = [scratch(filesOf(videoShop(5, true))), join(scratch(), 'new')];
  const original = await read(text);
  await convertDataset(text, converted);
  expect(await read(converted)).toEqual(original);
  await convertDataset(converted, converted);
  expect(await read(converted)).toEqual(original);
});

it('gives training and reports from format 1 what its files give', async () => {
  const files = join(FORMAT_1, '../data');
  expect(await read(FORMAT_1)).toEqual(await read(files));
  const datasets = [await openDataset(FORMAT_1, { inPlace: true }), await openDataset(files)];
  const [found, wanted] = await Promise.all(
    datasets.map((dataset) => reportRows('movie-averages', dataset).finally(() => dataset.close())),
  );
  expect(found).toEqual(wanted);
});

it('warns that format 1 may have lost the order of its rows, and never of what it writes', async () => {
  const converted = scratch();
  expect((await convertDataset(join(FORMAT_1, '../data'), converted)).format).toBe(3);
  const warnings: string[] = [];
  const progress = { ...silentProgress, warn: (text: string) => void warnings.push(text) };
  for (const data of [FORMAT_1, converted])
    await (await openDataset(data, { ordered: true, progress })).close();
  expect(warnings).toEqual([expect.stringContaining(`${FORMAT_1} was converted by an earlier`)]);
});

it.each<[string, (folder: string) => void, string]>([
  [
    'a newer format',
    (folder) => writeFileSync(join(folder, 'usher-dataset.json'), '{"format": 4}'),
    'has format 4, and this Usher reads up to 3. Upgrade Usher.',
  ],
  [
    'a damaged manifest',
    (folder) => truncateSync(join(folder, 'usher-dataset.json'), 20),
    'usher-dataset.json is damaged',
  ],
  ['a missing table', (folder) => rmSync(join(folder, 'tags.parquet')), 'lacks tags.parquet'],
  [
    'a truncated table',
    (folder) => truncateSync(join(folder, 'ratings.parquet'), 100),
    'ratings.parquet is damaged',
  ],
])('refuses %s', async (_, spoil, message) => {
  const folder = copyOfFixture();
  spoil(folder);
  await expect(read(folder)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

it('refuses one table alone, whose text ids are only numbers there', async () => {
  await expect(read(join(FORMAT_1, 'ratings.parquet'))).rejects.toThrow('Name its folder');
});

it('replaces an earlier conversion whole, unless the new one fails', async () => {
  const out = copyOfFixture();
  const bad = scratch({ 'ratings.csv': 'user,movie,rating\n1,1,4\n1,2,good\n' });
  await expect(convertDataset(bad, out)).rejects.toThrow('line 3');
  expect(readdirSync(out)).toEqual(readdirSync(FORMAT_1));
  await convertDataset(bad, out, { skipBadRows: true, varFolder: scratch() });
  expect(readdirSync(out)).toEqual(['ratings.parquet', 'text_ids.parquet', 'usher-dataset.json']);
});

it('writes over nothing else', async () => {
  const out = scratch({ 'ratings.parquet': 'mine' });
  await expect(convertDataset(FORMAT_1, out)).rejects.toThrow('usher convert did not write');
});

it('reads a table that is a folder of parts, as Spark writes one', async () => {
  const folder = copyOfFixture();
  const [table, part] = [join(folder, 'ratings.parquet'), join(scratch(), 'part')];
  renameSync(table, part);
  mkdirSync(table);
  renameSync(part, join(table, 'part-00000.snappy.parquet'));
  writeFileSync(join(table, '_SUCCESS'), '');
  expect(await read(folder)).toEqual(await read(FORMAT_1));
  await expect(read(table)).rejects.toThrow('is a part of a converted data set');
});
