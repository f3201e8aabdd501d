import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openModel } from '../../library/index.js';
import { scratch } from '../support/scratch.js';
import { usher, usherServe } from '../support/usher.js';
import { differences } from './compare.js';
import { type Exchange, replay } from './exchanges.js';

// The compatibility tests reach Usher only as its users do: by the command, HTTP and the library.

const FIXTURES = join(import.meta.dirname, '../fixtures');

/** Reads, replays of keys and a new write; and then reads that show the write. */
interface LogAnswers {
  first: Exchange[];
  afterWrite: Exchange[];
}

interface Recording {
  flags: string[];
  apiKey: string;
  /** Trained when the SQLite log held only its first batches. */
  halfwayVersion: string;
  manifests: Record<'withFlags' | 'withDefaults' | 'withLog', object>;
  commands: { args: string[]; outcome: object }[];
}

type Answers = Record<'alone' | 'withKey', Exchange[]> &
  Record<'withLog' | 'halfway' | 'trainedWithLog', LogAnswers>;

type Surface = Record<'commands' | 'reports' | 'operations' | 'metrics', object> & {
  declarations: Record<string, { kind: string; fields: Record<string, string> }>;
};

/** What record.sh has recorded. */
export const releases = readdirSync(FIXTURES)
  .filter((name) => name.startsWith('release-'))
  .map((name) => {
    const read = (file: string) => readFileSync(join(FIXTURES, name, file), 'utf8');
    return {
      name,
      ...(JSON.parse(read('recording.json')) as Recording),
      answers: JSON.parse(read('answers.json')) as Answers,
      surface: JSON.parse(read('surface.json')) as Surface,
      postgresDump: read('ratings.sql'),
      /** Usher may upgrade what it opens, so it only ever gets a copy. */
      copy(part: 'data' | 'converted' | 'store' | 'ratings.sqlite') {
        const path = join(scratch(), part);
        cpSync(join(FIXTURES, name, part), path, { recursive: true });
        return path;
      },
    };
  });

type Release = (typeof releases)[number];

export function expectKept(recorded: unknown, actual: unknown, tolerance?: number) {
  expect(differences(recorded, actual, tolerance)).toEqual([]);
}

export async function succeed(...command: Parameters<typeof usher>) {
  const { code, stderr } = await usher(...command);
  expect(code, stderr).toBe(0);
}

export async function expectAnswers(
  flags: string[],
  exchanges: Exchange[],
  { anew = false, variables = {} } = {},
) {
  expect(exchanges).not.toEqual([]);
  const service = await usherServe(flags, variables);
  try {
    expect(await replay(service.url, exchanges, { anew })).toEqual([]);
  } finally {
    await service.stop();
  }
}

export async function expectLogAnswers(
  store: string,
  log: string,
  { first, afterWrite }: LogAnswers,
  { anew = false } = {},
) {
  const flags = ['--model', store, '--ratings-log', log];
  await expectAnswers(flags, [...first, ...afterWrite], { anew });
  return flags;
}

/** After a restart, the service reads both the recorded entries and the new one from the log. */
export async function expectLogLaidOver({ copy, answers }: Release, log: string) {
  const flags = await expectLogAnswers(copy('store'), log, answers.withLog);
  await expectAnswers(flags, answers.withLog.afterWrite);
}

export async function expectTrainingWithLog(release: Release, log: string) {
  const out = scratch();
  const places = ['--data', release.copy('data'), '--out', out, '--ratings-log', log];
  await succeed(['train', ...places, ...release.flags]);
  expectKept(release.manifests.withLog, (await openModel(out)).manifest);
  await expectLogAnswers(out, log, release.answers.trainedWithLog, { anew: true });
}
