import { describe, expect, it } from 'vitest';
import type { Extent, TrainingRecord } from '../../../models/store/training-records.js';
import { Triggers } from '../../../services/training/triggers.js';

const HOUR = 3600;
const TRAINED = { events: 1000, movies: 100, described: 0, erasures: 0, position: 50 };
const iso = (second: number) => new Date(1000 * second).toISOString();

/** A service whose trainings take a second each, on a clock that the test turns. */
function service() {
  const triggers = new Triggers(24 * HOUR * 1000);
  const state = { second: 1, inputs: 'a', outcome: 'published' as TrainingRecord['state'] };
  const served = { trainedAt: 1000, trained: TRAINED, extent: TRAINED };
  const first = {
    id: 1,
    state: 'published',
    reason: 'start',
    inputs: 'a',
    extent: TRAINED,
  } as const;
  const records: TrainingRecord[] = [{ ...first, startedAt: iso(0), endedAt: iso(1) }];
  const change = (more: Partial<Extent>) =>
    (served.extent = { ...served.extent, position: served.extent.position + 1, ...more });
  /** Gives each training as its reason and the seconds until it started. */
  const wait = (seconds: number, meanwhile?: (at: number) => unknown) => {
    const started: [string, number][] = [];
    for (let at = 0; at < seconds; at++, state.second++) {
      meanwhile?.(at);
      const { second, inputs, outcome } = state;
      const reason = triggers.reasonIn({
        now: 1000 * second,
        records,
        storeHasModel: true,
        inputs,
        served,
      });
      if (!reason) continue;
      started.push([reason, at]);
      const extent = outcome === 'failed' ? undefined : served.extent;
      const times = { startedAt: iso(second), endedAt: iso(second + 1) };
      records.unshift({ id: records.length + 1, state: outcome, reason, inputs, extent, ...times });
      if (outcome === 'published')
        Object.assign(served, { trainedAt: 1000 * (second + 1), trained: extent });
    }
    return started;
  };
  wait(10);
  return {
    state,
    served,
    change,
    wait,
    reasons: (seconds: number) => wait(seconds).map(([reason]) => reason),
  };
}

describe('when to train', () => {
  it.each([
    [{ events: 1100 }, ['events']],
    [{ events: 1099, movies: 109 }, []],
    [{ movies: 110 }, ['catalogue']],
    [{ erasures: 1 }, ['erasure']],
  ])('after %j: %j', (more, expected) => {
    const { change, reasons } = service();
    change(more);
    expect(reasons(60)).toEqual(expected);
  });

  it('trains once for a burst, but does not wait for ever', () => {
    const { change, wait } = service();
    expect(wait(200, (at) => at < 100 && change({ events: 1500 + 500 * at }))).toEqual([
      ['events', 101],
    ]);
    const endless = wait(300, (at) => change({ erasures: at + 1 }));
    expect(endless).toEqual([
      ['erasure', 120],
      ['erasure', 241],
    ]);
  });

  it('trains on schedule only if something is new', () => {
    const { change, reasons } = service();
    change({});
    expect(reasons(23 * HOUR)).toEqual([]);
    expect(reasons(50 * HOUR)).toEqual(['schedule']);
  });

  it('trains when the files change, and when they change back', () => {
    const { state, reasons } = service();
    for (const inputs of ['b', 'a']) {
      state.inputs = inputs;
      expect(reasons(60)).toEqual(['files']);
    }
  });

  it('tries again after a failure with a growing pause, and soon once the files are mended', () => {
    const { state, change, wait, reasons } = service();
    state.outcome = 'failed';
    change({ erasures: 1 });
    expect(wait(100).map(([, at]) => at)).toEqual([3, 9, 20, 41, 82]);
    Object.assign(state, { outcome: 'published', inputs: 'mended' });
    expect(reasons(10)).toEqual(['files']);
    expect(reasons(HOUR)).toEqual([]);
  });

  it('leaves a held model alone until more has changed, or until the next day', () => {
    const { state, change, reasons } = service();
    state.outcome = 'held';
    change({ events: 2000 });
    expect(reasons(HOUR)).toEqual(['events']);
    expect(reasons(24 * HOUR)).toEqual(['schedule']);
  });

  it('does not undo a rollback while nothing is new', () => {
    const { served, change, reasons } = service();
    change({ events: 2000 });
    expect(reasons(60)).toEqual(['events']);
    Object.assign(served, { trainedAt: 1000, trained: TRAINED });
    expect(reasons(48 * HOUR)).toEqual([]);
  });
});
