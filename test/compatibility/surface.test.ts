import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as library from '../../library/index.js';
import { scratch } from '../support/scratch.js';
import { usher, usherServe } from '../support/usher.js';
import { TOLERANCE } from './compare.js';
import { replay, TRAINING_TOLERANCE } from './exchanges.js';
import { expectKept, releases } from './releases.js';
import * as present from './surface.js';

const DECLARATIONS = join(import.meta.dirname, '../../dist/library/index.d.ts');

describe.each(releases)('what $name offered', ({ copy, surface, commands, answers }) => {
  it('keeps every command and flag', async () => {
    expectKept(surface.commands, await present.commandsOf(usher));
  });

  it('keeps every report and parameter', async () => {
    expectKept(surface.reports, await present.reportsOf(usher));
  });

  it.each(commands.map((command) => [command.args.join(' '), command] as const))(
    'keeps the outcome of usher %s',
    async (_, { args, outcome }) => {
      const withCopies = args.map((arg) =>
        arg === 'data' || arg === 'converted' || arg === 'store' ? copy(arg) : arg,
      );
      const tolerance = args[0] === 'evaluate' ? TRAINING_TOLERANCE : TOLERANCE;
      expectKept(outcome, await present.outcomeOf(usher, withCopies), tolerance);
    },
  );

  it('keeps every operation, field and metric', async () => {
    const { url, stop } = await usherServe(['--model', copy('store')]);
    expectKept(surface.operations, await present.operationsOf(url));
    expectKept(surface.metrics, await present.metricsOf(url));
    // A check of the suite itself: a service without the log must not pass for one with it.
    expect(await replay(url, answers.withLog.afterWrite)).not.toEqual([]);
    await stop();
  });

  it("keeps the library's exports, and the fields of its types", () => {
    expectKept(surface.declarations, present.declarationsOf(DECLARATIONS));
    for (const [name, { kind }] of Object.entries(surface.declarations)) {
      if (kind === 'value') expect(library).toHaveProperty(name, expect.any(Function));
    }
  });

  it("still takes each of the library's options", async () => {
    // The library refuses an option that it does not know, even an undefined one.
    const unset = (type: string) =>
      Object.fromEntries(Object.keys(surface.declarations[type].fields).map((n) => [n, undefined]));
    const [data, out] = [copy('data'), scratch()];
    await library.train({ ...unset('TrainOptions'), data, out, rank: 2, reports: false });
    await (await library.createApp({ ...unset('AppOptions'), model: out })).close();
    await expect(library.openModel(scratch())).rejects.toThrow(library.InputError);
  });
});
