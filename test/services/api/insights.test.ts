import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, it, onTestFinished } from 'vitest';
import { compactLog, openModel, train as trainWithLog } from '../../../library/index.js';
import { expectProblem } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { indexes } from '../../support/numbers.js';
import { moviesOf, replicaOf } from '../../support/replica.js';
import { scratch } from '../../support/scratch.js';
import { DAY, now } from '../../support/small-service.js';
import { train } from '../../support/trained.js';
import { usher } from '../../support/usher.js';

async function service() {
  const [store, log] = [await train(files), join(scratch(), 'ratings.db')];
  const replica = async () => {
    const api = await replicaOf(store, log);
    onTestFinished(() => api.close());
    return api;
  };
  return { store, log, replica, api: await replica() };
}

const HOLDOUT = {
  arms: [{ name: 'holdout', settings: { algorithm: 'popular' } }, { name: 'usual' }],
};

const retrain = (store: string, log: string) =>
  trainWithLog({
    data: scratch(files),
    out: store,
    ratingsLog: log,
    algorithms: ['popular'],
    reports: false,
    guard: false,
  });

describe('take-up', () => {
  it('counts a viewing once, for the list that led to it, through retries, compaction and training', async () => {
    const { api, store, log, replica } = await service();
    const [{ recommendationId: picks }] = (await api.post('/home', { userId: 1 })).rows;
    const { recommendationId: rail } = await api.get('/movies/1/similar?placement=rail.é');
    const start = now() - 1000;
    const report = (at: number) => ({
      userId: 1,
      movieId: 2,
      type: 'watch',
      value: at / 207,
      timestamp: start + at,
      recommendationId: at === 0 ? picks : undefined,
    });
    const first = [
      ...[2, 3, 4].map((movieId) => ({
        userId: 1,
        movieId,
        type: 'shown',
        recommendationId: picks,
      })),
      { userId: 1, movieId: 2, type: 'click', recommendationId: picks },
      ...indexes(100).map(report).reverse(),
      {
        userId: 2,
        movieId: 5,
        type: 'watch',
        value: 0.02,
        timestamp: start,
        recommendationId: rail,
      },
      { userId: 2, movieId: 6, type: 'watch', timestamp: start - 30 * DAY, recommendationId: rail },
    ];
    for (const events of [first, first]) await api.post('/events', { events });
    await compactLog(log);
    // The rest comes to another replica, and names another list.
    const other = await replica();
    await other.post('/events', {
      events: [
        ...first,
        ...indexes(108).map((at) => ({ ...report(100 + at), recommendationId: rail })),
      ],
    });
    const expected = {
      placements: [
        { placement: 'home.picks', shown: 3, clicks: 1, viewings: 1, finished: 1 },
        { placement: 'rail.é', shown: 0, clicks: 1, viewings: 0, finished: 0 },
      ],
    };
    for (const one of [api, other]) expect(await one.get('/take-up')).toEqual(expected);
    const counters = async (one: typeof api) =>
      (await one.http.get('/metrics')).text.match(/^usher_recommendation_events_total.*/gm);
    expect([await counters(api), await counters(other)]).toEqual([
      [
        'usher_recommendation_events_total{algorithm="best",placement="home.picks",type="shown"} 3',
        'usher_recommendation_events_total{algorithm="best",placement="home.picks",type="click"} 1',
        'usher_recommendation_events_total{algorithm="best",placement="home.picks",type="watch"} 1',
        'usher_recommendation_events_total{algorithm="similar",placement="rail.é",type="watch"} 1',
      ],
      null,
    ]);

    await compactLog(log);
    await retrain(store, log);
    expect(await (await replica()).get('/take-up')).toEqual(expected);
    expect(
      JSON.parse((await usher(['log', 'insights', '--ratings-log', log])).stdout),
    ).toMatchObject(expected);
    await api.post('/events', {
      events: [{ userId: 1, movieId: 2, type: 'watch', value: 0.2, recommendationId: rail }],
    });
    const { placements, days } = await api.get('/take-up?days=40&daily=true');
    expect(placements[0]).toMatchObject({ placement: 'rail.é', viewings: 2, finished: 1 });
    expect(days[0]).toMatchObject({
      day: new Date(1000 * (start - 30 * DAY)).toISOString().slice(0, 10),
      viewings: 1,
    });
  });

  it('has a placement for every kind of list, and lets no client make them without end', async () => {
    const { api } = await service();
    const lists = [
      await api.post('/recommend', {}),
      await api.post('/search', { q: 'picture' }),
      (await api.post('/lookup', { queries: [['Drama']] })).results[0],
      ...(await Promise.all(
        ['/movies?q=pic', '/movies/1/similar', '/movies/1/episodes', '/users/1/continue'].map(
          api.get,
        ),
      )),
    ];
    const click = (recommendationId: string) => ({
      userId: 1,
      movieId: 2,
      type: 'click',
      recommendationId,
    });
    await api.post('/events', {
      events: lists.map(({ recommendationId }) => click(recommendationId)),
    });
    const placements = async () =>
      (await api.get('/take-up')).placements.map(
        ({ placement }: { placement: string }) => placement,
      );
    expect(await placements()).toEqual([
      'continue',
      'episodes',
      'lookup',
      'recommend',
      'search',
      'similar',
      'titles',
    ]);
    await api.post('/events', {
      events: indexes(2000).map((at) => click(lists[0].recommendationId + at)),
    });
    expect((await placements()).length).toBeLessThanOrEqual(501);
    expect(
      (await api.http.get('/metrics')).text.match(/^usher_recommendation_events_total/gm)!.length,
    ).toBeLessThanOrEqual(101);
  });
});

describe('an experiment', () => {
  it('cannot be changed or overlapped, and ends', async () => {
    const { api } = await service();
    const put = (name: string, body: object) => api.http.put(`/experiments/${name}`).send(body);
    for (let times = 0; times < 2; times++)
      await put('a', { ...HOLDOUT, placements: ['home'] }).expect(200);
    expectProblem(await put('a', HOLDOUT), 409);
    for (const placements of [undefined, ['home.picks']])
      expectProblem(await put('b', { ...HOLDOUT, placements }), 409);
    expectProblem(await put('b', { arms: [{ name: 'x', share: 1 }, { name: 'y' }] }), 400, 'arms');
    expectProblem(
      await put('b', { arms: [{ name: 'x', settings: { maxAge: 18 } }, { name: 'y' }] }),
      400,
      'arms[0].settings.maxAge',
    );
    const rivals = await Promise.all(
      ['b', 'c'].map((name) => put(name, { ...HOLDOUT, placements: ['homepage'] })),
    );
    expect(rivals.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect((await api.post('/home', { userId: 1 })).experiment.name).toBe('a');
    expect(await api.post('/recommend', { userId: 1 })).not.toHaveProperty('experiment');
    expect(await api.post('/experiments/a/end', {})).toMatchObject({ state: 'ended' });
    expect(await api.post('/home', { userId: 1 })).not.toHaveProperty('experiment');
    expectProblem(await api.http.post('/experiments/z/end'), 404, 'name');
  });

  it("gives each user their arm's lists, within their limits", async () => {
    const { api } = await service();
    await api.put(...indexes(40).map((at) => ({ movieId: at + 1, minAge: 0 })));
    const plain = (userId: number, algorithm: string) =>
      api.list({ userId, algorithm, placement: 'elsewhere' });
    await api.http
      .put('/experiments/e')
      .send({ ...HOLDOUT, placements: ['recommend', 'home'] })
      .expect(200);
    const arms = new Set();
    for (const userId of indexes(12).map((at) => at + 1)) {
      await api.http.put(`/users/${userId}/limits`).send({ maxAge: 7 });
      const answer = await api.post('/recommend', { userId, algorithm: 'als' });
      const isHeldOut = answer.experiment.arm === 'holdout';
      arms.add(answer.experiment.arm);
      expect(moviesOf(answer)).toEqual(await plain(userId, isHeldOut ? 'popular' : 'als'));
      expect(Math.max(...moviesOf(answer).map(Number))).toBeLessThanOrEqual(40);
      const { rows, experiment } = await api.post('/home', { userId, n: 4 });
      expect([experiment, rows.some(({ kind }: { kind: string }) => kind === 'because')]).toEqual([
        answer.experiment,
        !isHeldOut,
      ]);
    }
    expect(arms.size).toBe(2);
  });

  it("counts each user's viewings from their first list on, and keeps no erased id", async () => {
    const { api, store, log, replica } = await service();
    await api.http.put('/experiments/e').send(HOLDOUT).expect(200);
    const expected = { holdout: { users: 0, sum: 0 }, usual: { users: 0, sum: 0 } };
    for (const at of indexes(60)) {
      const userId = `person-${at}!`;
      await api.post('/events', {
        events: [{ userId, movieId: 50, type: 'watch', timestamp: now() - 100 }],
      });
      const arm = (await api.post('/recommend', { userId })).experiment
        .arm as keyof typeof expected;
      const count = (arm === 'usual' ? 12 : 0) + (at % 3);
      // The note of the list may reach the log after these.
      await api.send(
        ...indexes(count).flatMap((movie) =>
          [0.05, 0.5, 1].map((share) => [userId, movie + 1, 'watch', share] as const),
        ),
      );
      expected[arm].users++;
      expected[arm].sum += count;
    }
    const result = {
      unbalanced: false,
      arms: Object.values(expected).map(({ users, sum }, at) => ({
        users,
        viewingsPerUser: sum / users,
        ...(at > 0 && { verdict: 'better' }),
      })),
    };
    expect(await api.get('/experiments/e')).toMatchObject(result);
    await compactLog(log);
    expect((await api.get('/users/person-7!/export')).experiments).toMatchObject([{ name: 'e' }]);
    await api.remove('/users/person-7!');
    await retrain(store, log);
    const later = await replica();
    expect((await later.post('/recommend', { userId: 'person-8!' })).experiment.name).toBe('e');
    await later.post('/experiments/e/end', {});
    await later.send(['person-8!', 40, 'watch']);
    for (const one of [api, later])
      expect(await one.get('/experiments')).toMatchObject({
        experiments: [{ ...result, state: 'ended' }],
      });
    expect(['person-7!', 'person-8!'].map((id) => readFileSync(log).includes(id))).toEqual([
      false,
      true,
    ]);
  });

  it('answers while the note cannot be written, and writes it later', async () => {
    const { api, log } = await service();
    await api.http.put('/experiments/e').send(HOLDOUT).expect(200);
    const other = new Database(log).exec('BEGIN IMMEDIATE');
    expect((await api.post('/recommend', { userId: 1 })).items).toHaveLength(10);
    other.exec('COMMIT').close();
    expect(
      (await api.get('/experiments/e')).arms.map(({ users }: { users: number }) => users).sort(),
    ).toEqual([0, 1]);
  });

  it('runs through the library', async () => {
    const model = await openModel(await train(files), {
      ratingsLog: join(scratch(), 'ratings.db'),
    });
    await model.startExperiment('e', {
      arms: [
        { name: 'a', share: 1 },
        { name: 'b', share: 3, settings: { diversity: 1 } },
      ],
    });
    const { recommendationId, experiment } = await model.recommend({
      userId: 1,
      placement: 'mail',
    });
    await model.addEvents({ events: [{ userId: 1, movieId: 2, type: 'watch', recommendationId }] });
    const { arms } = await model.endExperiment('e');
    expect(arms.map(({ share }) => share)).toEqual([0.25, 0.75]);
    expect(arms.find(({ name }) => name === experiment?.arm)).toMatchObject({
      users: 1,
      viewingsPerUser: 1,
    });
    expect((await model.takeUp()).placements).toMatchObject([{ placement: 'mail', finished: 1 }]);
    await model.close();
  });
});
