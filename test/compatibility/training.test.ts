import { describe, it } from 'vitest';
import { openModel } from '../../library/index.js';
import { scratch } from '../support/scratch.js';
import { expectAnswers, expectKept, expectTrainingWithLog, releases, succeed } from './releases.js';

describe.each(releases)('training anew on what $name read', (release) => {
  const { copy, flags, manifests, answers } = release;

  it.each([
    ['its files, into a new store', 'data', () => scratch()],
    ['its converted data, into its own store', 'converted', () => copy('store')],
  ] as const)('gives the recorded answers from %s', async (_, data, newStore) => {
    const out = newStore();
    await succeed(['train', '--data', copy(data), '--out', out, ...flags]);
    expectKept(manifests.withFlags, (await openModel(out)).manifest);
    await expectAnswers(['--model', out], answers.alone, { anew: true });
  });

  it('gives the recorded answers with its SQLite log', async () => {
    await expectTrainingWithLog(release, copy('ratings.sqlite'));
  });

  it('has the recorded defaults', async () => {
    const out = scratch();
    await succeed(['train'], { USHER_TRAIN_DATA: copy('data'), USHER_TRAIN_OUT: out });
    expectKept(manifests.withDefaults, (await openModel(out)).manifest);
  });
});
