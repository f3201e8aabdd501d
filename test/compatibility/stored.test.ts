import { describe, expect, it } from 'vitest';
import { openModel, type RecommendRequest } from '../../library/index.js';
import {
  expectAnswers,
  expectKept,
  expectLogAnswers,
  expectLogLaidOver,
  releases,
  succeed,
} from './releases.js';

it('has a release to compare with', () => {
  expect(releases.map(({ name }) => name)).toContain('release-ac578b3');
});

describe.each(releases)('the store of $name', (release) => {
  const { copy, answers, apiKey, halfwayVersion } = release;

  it('gives the recorded answers', async () => {
    await expectAnswers(['--model', copy('store')], answers.alone);
  });

  it('gives them behind an API key', async () => {
    const variables = { USHER_API_KEY: apiKey, USHER_SERVE_MODEL: copy('store') };
    await expectAnswers([], answers.withKey, { variables });
  });

  it('gives the recorded lists through the library', async () => {
    const model = await openModel(copy('store'));
    for (const { ask, body, answer } of answers.alone) {
      if (ask !== 'POST /recommend' || answer.status !== 200) continue;
      expectKept(answer.body, await model.recommend(body as RecommendRequest));
    }
  });

  it('takes its SQLite log, knows its keys, and adds to it', async () => {
    await expectLogLaidOver(release, copy('ratings.sqlite'));
  });

  it('goes on from the place in the log that a version was trained to', async () => {
    const store = copy('store');
    await succeed(['models', 'rollback', '--model', store, '--to', halfwayVersion]);
    await expectLogAnswers(store, copy('ratings.sqlite'), answers.halfway);
  });
});
