import { join } from 'node:path';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import type { Model } from '../../../models/model.js';
import { userPage } from '../../../models/queries/users.js';
import type { Rating } from '../../../models/ratings/ratings.js';
import { reportPage } from '../../../models/reports/stored-report.js';
import { convertDataset } from '../../../offline/convert/convert-dataset.js';
import { silentProgress } from '../../../common/progress.js';
import { seededRandom } from '../../../common/random.js';
import { LogReplay } from '../../../services/ratings/log-replay.js';
import { openLog, withLog } from '../../../services/ratings/open-log.js';
import { filesOf, videoShop } from '../../offline/reports/video-shop.js';
import { BruteForce } from '../../support/brute-force.js';
import { files, ratings, vectors } from '../../support/cinema.js';
import { rated } from '../../support/entries.js';
import { indexes } from '../../support/numbers.js';
import { scratch } from '../../support/scratch.js';
import { open, train } from '../../support/trained.js';

const random = seededRandom(3);
const below = (count: number) => Math.floor(count * random());

/** Old and new ids, with re-ratings, dated before, among and after the files' ratings. */
const drawRatings = (count: number): Rating[] =>
  indexes(count).map(() => ({
    userId: random() < 0.1 ? `user ${below(5)}` : below(30),
    movieId: random() < 0.1 ? `movie ${below(5)}` : below(110),
    rating: 1 + below(9) / 2,
    timestamp: 9e8 + 3e5 * below(1000),
  }));

async function newLog(...batches: Rating[][]) {
  const path = join(scratch(), 'ratings.db');
  const log = await openLog(path);
  onTestFinished(() => log.close());
  for (const batch of batches) await log.append(rated(batch));
  const replayOver = (model: Model) =>
    new LogReplay(model, log, pino({ level: 'silent' })).advanceUnserved(true);
  return { path, log, replayOver };
}

async function trainWith(path: string) {
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const progress = { ...silentProgress, warn };
  const store = await withLog(path, async (log) =>
    train(files, { log: await log.reading(), progress, algorithms: ['popular'] }),
  );
  return { model: await open(store), warnings };
}

function expectRatings(model: Model, logged: Rating[]) {
  const truth = new BruteForce(
    [...ratings, ...logged].sort((a, b) => a.timestamp - b.timestamp),
    vectors,
  );
  for (const [userId, own] of truth.byUser) {
    const history = userPage(model, userId).history.map(
      ({ movieId, rating, timestamp }) =>
        [movieId, { userId, movieId, rating, timestamp }] as const,
    );
    expect(new Map(history)).toEqual(own);
  }
  for (const movie of indexes(model.ratings.movies.size)) {
    const movieId = model.ratings.movies.idAt(movie);
    expect(model.ratings.countOf(movie)).toBe(truth.ratingsOf(movieId).length);
    expect(model.ratings.averageOf(movie)).toBeCloseTo(truth.averageOf(movieId), 9);
  }
}

it('trains on files plus log, and replays only the rest', async () => {
  const [early, late] = [drawRatings(1500), drawRatings(300)];
  const { path, log, replayOver } = await newLog(early);
  const { model, warnings } = await trainWith(path);
  expect(warnings).toEqual([]);
  expect(model.manifest.ratingsLog?.position).toBe(1500);
  expectRatings(model, early);

  await replayOver(model);
  const user = model.requireUser(early[0].userId);
  expect(model.ratings.historyOf(user).trainedUser).toBe(user);
  await log.append(rated(late));
  await replayOver(model);
  expectRatings(model, [...early, ...late]);
});

it('replays all of another log, and counts nothing twice', async () => {
  const [shared, more] = [drawRatings(200), drawRatings(400)];
  const { model } = await trainWith((await newLog(shared)).path);
  await (await newLog(more, shared)).replayOver(model);
  expectRatings(model, [...more, ...shared]);
});

it("keeps the files' scale, in training as in replay", async () => {
  const wide = { userId: 1, movieId: 1, rating: 9, timestamp: 1.2e9 };
  const { path, replayOver } = await newLog([wide]);
  const { model, warnings } = await trainWith(path);
  expect(model.manifest.scale).toMatchObject({ low: 1, high: 5 });
  expect(warnings).toEqual([expect.stringContaining('outside the scale')]);
  const replayed = await open(await train(files));
  await replayOver(replayed);
  for (const each of [model, replayed]) expectRatings(each, [{ ...wide, rating: 5 }]);
});

it('stores the same reports from converted data, whose text ids the log renumbers', async () => {
  const { log } = await newLog([{ userId: 'anna', movieId: 'new', rating: 5, timestamp: 1e9 }]);
  const [text, converted] = [scratch(filesOf(videoShop(3, true))), scratch()];
  await convertDataset(text, converted);
  const jaccards = async (data: string) => {
    const { reports } = await open(
      await train(data, {
        reports: true,
        algorithms: ['popular'],
        log: await log.reading(),
      }),
    );
    return reportPage(reports, 'tag-genre-jaccard', 0, 1000);
  };
  expect(await jaccards(converted)).toEqual(await jaccards(text));
});
