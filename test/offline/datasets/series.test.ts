import { describe, expect, it } from 'vitest';
import { openModel } from '../../../library/index.js';
import { episodeInTitle } from '../../../models/catalogue/episode-titles.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { readData } from '../../../offline/evaluate/read-split.js';
import { scratch } from '../../support/scratch.js';
import { SERIES_FILES } from '../../support/series-files.js';
import { DAY, now } from '../../support/small-service.js';
import { csv, open, train } from '../../support/trained.js';

const QUICK = { algorithms: ['popular' as const] };

async function expectFerry(data: string) {
  const model = await openModel(await train(data, QUICK));
  expect((await model.continueWatching(1)).items).toMatchObject([
    { title: 'Heat', progress: 0.4 },
    { title: expect.stringContaining('Ice'), progress: 0, series: { title: 'Night Ferry' } },
  ]);
  expect((await model.continueWatching(2)).items).toEqual([]);
  expect((await model.recommend({ algorithm: 'popular' })).items).toMatchObject([
    { title: 'Heat', score: 2 },
    { title: 'Night Ferry', score: 1 },
  ]);
}

it.each(Object.entries(SERIES_FILES))('reads series and progress from %s', (_, files) =>
  expectFerry(scratch(files)),
);

it.each(['columns, as pandas writes them', 'viewings beside the ratings'])(
  'keeps those of %s in converted data',
  async (name) => {
    const converted = scratch();
    await convertDataset(scratch(SERIES_FILES[name]), converted);
    await expectFerry(converted);
  },
);

it("makes series of a Netflix household's viewing activity", async () => {
  const started = (daysAgo: number) =>
    new Date(1000 * (now() - daysAgo * DAY)).toISOString().slice(0, 19).replace('T', ' ');
  const rows = [
    ['Profile Name', 'Start Time', 'Duration', 'Title'],
    ...[1, 2, 3].map((episode) => [
      'Adult',
      started(9 - episode),
      '00:22:00',
      `Ferry: North: Season 1: Fog: Part ${episode} (Episode ${episode})`,
    ]),
    ['Kid', started(2), '00:22:00', 'Ferry: North: Season 1: Fog: Part 1 (Episode 1)'],
    ['Adult', started(4), '01:40:00', 'Heat: Part 2'],
    ['Kid', started(1), '00:40:00', 'Heat: Part 2'],
  ];
  const model = await openModel(await train({ 'ViewingActivity.csv': csv(rows) }, QUICK));
  expect((await model.recommend()).items.map(({ title }) => title).sort()).toEqual([
    'Ferry: North',
    'Heat: Part 2',
  ]);
  expect((await model.continueWatching('Adult')).items).toEqual([]);
  expect((await model.continueWatching('Kid')).items).toContainEqual(
    expect.objectContaining({ episode: 2, progress: 0, seriesId: 'Ferry: North' }),
  );
});

it.each([
  ['Ferry: Limited Series: Fog (Episode 4)', { series: 'Ferry', season: 1, episode: 4 }],
  ['Ferry: Volume 3: Episode 12', { series: 'Ferry', season: 3, episode: 12 }],
  ['Ferry: Book 2: Fog: Part 1', { series: 'Ferry', season: 2, episode: null }],
  ['Ferry: Collection 5: Fog\u00a0(Episode 1)', { series: 'Ferry', season: 5, episode: 1 }],
  ['Ferry: Ferry 2: Chapter One: Fog (Episode 1)', { series: 'Ferry', season: 2, episode: 1 }],
  ['Ferry: Volume 1', undefined],
  ['Star Ferry: Episode IV: A New Fog', undefined],
])('reads the title %j', (title, expected) => expect(episodeInTitle(title)).toEqual(expected));

describe('windows', () => {
  const windows = [
    {
      from: Date.UTC(2027, 0, 1) / 1000,
      until: Date.UTC(2027, 2, 1) / 1000,
      regions: ['DE', 'AT'],
    },
  ];

  it.each([
    [
      'movies.csv',
      'movieId,title,available_from,available_until,regions\n1,Heat,2027-01-01,2027-02-28,"de, AT"\n2,Up,,,\n',
    ],
    [
      'movies.csv',
      `movieId,title,availability\n1,Heat,"${JSON.stringify(windows).replaceAll('"', '""')}"\n2,Up,[]\n`,
    ],
    [
      'movies.jsonl',
      '{"movieId": 1, "title": "Heat", "availability": [{"from": "2027-01-01T01:00:00+01:00", "until": "2027-03-01 00:00:00", "regions": ["DE", "AT"]}]}\n{"movieId": 2, "title": "Up", "availability": null}\n',
    ],
  ])('are read from %s, form %#', async (name, text) => {
    const { movies } = await readData(scratch({ [name]: text }));
    expect(movies.map(({ availability }) => availability)).toEqual([windows, []]);
  });
});

it('dates a movie of the files by the first training that has it, and lets the guard pass films that became episodes', async () => {
  const ratings = csv([
    ['userId', 'movieId', 'rating'],
    ...Array.from({ length: 400 }, (_, at) => [at % 20, 1 + Math.floor(at / 20), 4]),
  ]);
  const titles = (count: number, seriesId: string) =>
    csv([
      ['movieId', 'title', 'seriesId'],
      ...Array.from({ length: count }, (_, at) => [at + 1, `T${at}`, at < 20 ? seriesId : '']),
    ]);
  const out = await train({ 'ratings.csv': ratings, 'movies.csv': titles(20, '') }, QUICK);
  const before = now();
  for (let times = 0; times < 2; times++)
    await train({ 'ratings.csv': ratings, 'movies.csv': titles(21, '21') }, { ...QUICK, out });
  const { catalogue, manifest } = await open(out);
  expect([
    catalogue.arrivalOf(0),
    catalogue.arrivalOf(20) >= before,
    manifest.counts.ratings,
  ]).toEqual([0, true, 20]);
});
