import { deepStrictEqual, strictEqual } from 'node:assert';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startPostgres } from '../../../bench/support/postgres.js';
import { answerTo, type Exchange, type Question } from '../exchanges.js';
import * as surface from '../surface.js';
import { files } from './data.js';
import * as questions from './questions.js';

// Started by record.sh, which says how to use it.

const FLAGS = ['--rank', '4', '--seed', '3'];
const [release, out] = process.argv.slice(2).map((path) => resolve(path));
if (fs.existsSync(out)) throw new Error(`${out} exists. A recording is never made again.`);

// Every path is relative to this folder, so that no manifest holds a path of this machine.
const work = fs.mkdtempSync(join(tmpdir(), 'usher-record-'));
process.chdir(work);
for (const name of Object.keys(process.env)) if (/^USHER_/.test(name)) delete process.env[name];

function start(args: string[], variables = {}) {
  const child = spawn(process.execPath, [join(release, 'dist/cli/main.js'), ...args], {
    env: { ...process.env, ...variables },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => (output[stream] += text));
  }
  return { child, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

const run = (args: string[]) => start(args).ended;

async function succeed(...args: string[]) {
  const { code, stderr } = await run(args);
  strictEqual(code, 0, stderr);
}

async function serving<T>(args: string[], use: (url: string) => Promise<T>, variables = {}) {
  const { child, ended } = start(['serve', '--port', '0', '--model', ...args], variables);
  try {
    const ready = await Promise.race([once(child.stdout, 'data'), ended]);
    if (!Array.isArray(ready)) throw new Error(ready.stderr);
    return await use(/http:\/\/[\d.]+:\d+/.exec(ready[0])![0]);
  } finally {
    child.kill();
    await ended;
  }
}

/** The manifest, the ranker's lists and the lists for strangers may differ after a new training. */
function isStoreOnly({ ask }: Question, { status, body }: Exchange['answer']) {
  const { algorithm, fallback } = (body ?? {}) as Record<string, string>;
  const ofStore = /by=ratings|\/movies\/37\/similar|\/model$|\/readyz$/.test(ask);
  return status === 200 && (ofStore || algorithm === 'best' || fallback !== undefined);
}

async function askAll(url: string, list: Question[]) {
  const exchanges: Exchange[] = [];
  for (const question of list) {
    const answer = await answerTo(url, question);
    exchanges.push({ ...question, storeOnly: isStoreOnly(question, answer) || undefined, answer });
  }
  return exchanges;
}

const post = (log: string, writes: Question[]) =>
  serving(['store', '--ratings-log', log], async (url) => {
    for (const { answer } of await askAll(url, writes)) strictEqual(answer.status, 200);
  });

/** Writes to the log, so it is given a copy. */
const answersWithLog = (store: string, log: string) =>
  serving([store, '--ratings-log', log], async (url) => ({
    first: await askAll(url, questions.withLog),
    afterWrite: await askAll(url, questions.afterWrite),
  }));

function copyOfLog(name: string) {
  fs.copyFileSync('ratings.sqlite', name);
  return name;
}

/** Plain statements, without the settings and psql commands that only some versions know. */
function dump(url: string) {
  const flags = ['--no-owner', '--no-privileges', '--column-inserts', url];
  return execFileSync('pg_dump', flags, { encoding: 'utf8' })
    .replace(/^(--|\\|SET (?!client_encoding|standard_conforming_strings)).*\n/gm, '')
    .replace(/^\n+/gm, '');
}

/** An entry a line, down to `depth`. Seven decimals are more than any comparison needs. */
function format(value: unknown, depth: number): string {
  if (depth === 0 || typeof value !== 'object' || value === null) {
    return JSON.stringify(value, (_, x) => (typeof x === 'number' ? Number(x.toFixed(7)) : x));
  }
  if (Array.isArray(value)) return `[\n${value.map((item) => format(item, 0)).join(',\n')}\n]`;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const lines = entries.map(([key, item]) => `${JSON.stringify(key)}:${format(item, depth - 1)}`);
  return `{\n${lines.join(',\n')}\n}`;
}

/** What a manifest must say again after a new training. The ranker's settings may change. */
async function summaryOf(store: string) {
  const { tagVectors, scale, counts, settings } = (await library.openModel(store)).manifest;
  const { seed, rank, tune, solver, engine, ratingPenalty } = settings;
  const { ratings, users, movies } = counts;
  return {
    tagVectors,
    scale,
    counts: { ratings, users, movies },
    settings: { seed, rank, tune, solver, engine, ratingPenalty },
  };
}

const library = await import(pathToFileURL(join(release, 'dist/library/index.js')).href);
const current = () => fs.readFileSync('store/current', 'utf8').trim();
const train = (store: string, ...flags: string[]) =>
  succeed('train', '--data', 'data', '--out', store, ...flags);

const postgres = await startPostgres();
try {
  fs.mkdirSync('data');
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join('data', name), text);
  await succeed('convert', '--data', 'data', '--out', 'converted');
  await train('store', ...FLAGS);
  await train('defaults');
  const first = current();

  // The second version has read half of the log. The first is then made current again.
  await post('ratings.sqlite', questions.earlyWrites);
  await train('store', ...FLAGS, '--ratings-log', 'ratings.sqlite', '--no-reports');
  const halfwayVersion = current();
  await post('ratings.sqlite', questions.lateWrites);
  const halfway = await answersWithLog('store', copyOfLog('halfway.sqlite'));
  await succeed('models', 'rollback', '--model', 'store', '--to', first);

  const withLog = await answersWithLog('store', copyOfLog('laid-over.sqlite'));
  const database = await postgres.newDatabase();
  await post(database, [...questions.earlyWrites, ...questions.lateWrites]);
  fs.writeFileSync('ratings.sql', dump(database));
  deepStrictEqual(await answersWithLog('store', database), withLog);

  await train('with-log', ...FLAGS, '--ratings-log', copyOfLog('trained.sqlite'));
  const trainedWithLog = await answersWithLog('with-log', 'trained.sqlite');

  const { alone, ...served } = await serving(['store'], async (url) => {
    const stored = Object.keys((await answerTo(url, { ask: 'GET /reports' })).body);
    const pages = stored.map((name) => ({ ask: `GET /reports/${name}?limit=5` }));
    return {
      alone: await askAll(url, [...questions.reads, ...pages, ...questions.refusals]),
      operations: await surface.operationsOf(url),
      metrics: await surface.metricsOf(url),
    };
  });
  const variables = { USHER_API_KEY: questions.API_KEY };
  const withKey = await serving(['store'], (url) => askAll(url, questions.withKey), variables);

  const commands = [];
  for (const args of questions.commands) {
    commands.push({ args, outcome: await surface.outcomeOf(run, args) });
  }
  const recorded = {
    'recording.json': {
      flags: FLAGS,
      apiKey: questions.API_KEY,
      halfwayVersion,
      manifests: {
        withFlags: await summaryOf('store'),
        withDefaults: await summaryOf('defaults'),
        withLog: await summaryOf('with-log'),
      },
      commands,
    },
    'answers.json': { alone, withKey, withLog, halfway, trainedWithLog },
    'surface.json': {
      commands: await surface.commandsOf(run),
      reports: await surface.reportsOf(run),
      ...served,
      declarations: surface.declarationsOf(join(release, 'dist/library/index.d.ts')),
    },
  };
  for (const [name, value] of Object.entries(recorded)) {
    fs.writeFileSync(name, `${format(value, 3)}\n`);
  }
  const stored = ['data', 'converted', 'store', 'ratings.sqlite', 'ratings.sql'];
  for (const name of [...stored, ...Object.keys(recorded)]) {
    fs.cpSync(name, join(out, name), { recursive: true });
  }
} finally {
  await postgres.remove();
  fs.rmSync(work, { recursive: true });
}
