import { readFileSync, rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { checkFiles } from '../../../models/store/checked-files.js';
import { readParts, writeParts } from '../../../models/store/part-files.js';
import { runsLong } from '../../support/long.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';

async function roundTrip<T extends object>(parts: T) {
  const folder = scratch();
  await writeParts(folder, parts);
  return (await readParts(folder, await checkFiles(folder))) as T;
}

it('brings back records and typed arrays, nested, empty or viewed in part', async () => {
  const part = {
    ids: [0, 4294967297, Number.MAX_SAFE_INTEGER, '007', '__proto__', 'é’'],
    none: null,
    third: 1 / 3,
    floats: Float32Array.of(0.1, -Infinity, 300.5),
    empty: new Uint32Array(),
    inner: { view: Float64Array.of(1, 2, 3).subarray(1, 2), slots: Uint16Array.of(65535) },
  };
  expect(await roundTrip({ part })).toStrictEqual({ part });
});

it.runIf(process.platform === 'linux')(
  'maps a large array, which outlives its file and never writes to it',
  async () => {
    const [folder, values] = [scratch(), Uint32Array.from(indexes(100_000))];
    await writeParts(folder, { part: { values } });
    const files = await checkFiles(folder);
    const read = async () =>
      ((await readParts(folder, files)) as { part: { values: Uint32Array } }).part.values;
    const first = await read();
    expect(readFileSync('/proc/self/maps', 'utf8')).toContain(`${folder}/part.values.u32`);
    first[5] = 0;
    const second = await read();
    rmSync(folder, { recursive: true });
    expect([first[5], first[99_999], second[5], second[99_999]]).toEqual([0, 99_999, 5, 99_999]);
  },
);

it('brings back a map of 70,000 keys', async () => {
  const map = Object.fromEntries(indexes(70_000).map((i) => [`key ${i}`, i]));
  expect(JSON.stringify((await roundTrip({ map })).map)).toBe(JSON.stringify(map));
});

it.runIf(runsLong)('brings back an array of over 2 GiB', async () => {
  const values = new Float32Array(2 ** 29 + 1000);
  const places = [0, 2 ** 29 - 1, 2 ** 29, values.length - 1];
  places.forEach((at, i) => (values[at] = i + 1));
  const { big } = await roundTrip({ big: { values } });
  expect(big.values.length).toBe(values.length);
  expect(places.map((at) => big.values[at])).toEqual([1, 2, 3, 4]);
});
