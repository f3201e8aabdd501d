import { randomGamma, randomPoisson } from 'd3-random';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../common/random.js';
import { armOf } from '../../models/insights/experiments.js';
import { type Report, sittingsOf, withReport } from '../../models/insights/sittings.js';
import { judge } from '../../models/insights/verdicts.js';
import { indexes } from '../support/numbers.js';

describe('1,000 experiments of 5,000 users, with a look after every 100', () => {
  const random = seededRandom(1);
  const [gamma, poisson] = [randomGamma.source(random), randomPoisson.source(random)];
  /** Counts with this mean and a deviation as large: a Poisson whose rate varies by a gamma. Users are drawn from them. */
  const population = (mean: number) => {
    const rate = gamma(mean / (mean - 1), mean - 1);
    return Float64Array.from({ length: 200_000 }, () => poisson(rate())());
  };
  const [usual, lifted] = [3, 3.45].map(population);

  /** The shares of the experiments that ever have a verdict, and that end as better. */
  function simulate(populations: Float64Array[], heavyShare = 0) {
    const shares = populations.map(() => 1 / populations.length);
    let [ever, better] = [0, 0];
    for (let experiment = 0; experiment < 1000; experiment++) {
      const arms = populations.map(() => ({ users: 0, sum: 0, squares: 0 }));
      let verdicts: unknown[] = [];
      let hadVerdict = false;
      for (let user = 1; user <= 5000; user++) {
        const at = Math.floor(random() * arms.length);
        const viewings =
          populations[at][Math.floor(random() * usual.length)] *
          (heavyShare && random() < heavyShare ? 100 : 1);
        arms[at].users++;
        arms[at].sum += viewings;
        arms[at].squares += viewings ** 2;
        if (user % 100 > 0) continue;
        verdicts = judge(arms, shares).arms.map(({ verdict }) => verdict);
        hadVerdict ||= verdicts.includes('better') || verdicts.includes('worse');
      }
      ever += Number(hadVerdict);
      better += Number(verdicts[1] === 'better');
    }
    return { ever: ever / 1000, better: better / 1000 };
  }

  it.each([
    ['no true difference', [usual, usual], 0],
    ['one user in a thousand who watches a hundred times as much', [usual, usual], 0.001],
    ['four arms', [usual, usual, usual, usual], 0],
  ])('give at most one in twenty a false verdict, with %s', (_, populations, heavyShare) => {
    const { ever } = simulate(populations, heavyShare);
    expect(ever).toBeLessThanOrEqual(0.05);
  });

  it('find a lift of 15% in at least 90%', () => {
    const { better } = simulate([usual, lifted]);
    expect(better).toBeGreaterThanOrEqual(0.9);
  });
});

it('gives no verdict while the arms are unbalanced', () => {
  const armWith = (users: number, mean: number) => ({
    users,
    sum: users * mean,
    squares: users * (mean ** 2 + 1),
  });
  const arms = [armWith(1000, 1), armWith(1200, 5)];
  expect(judge(arms, [0.5, 0.5])).toMatchObject({
    unbalanced: true,
    arms: [{}, { verdict: 'undecided' }],
  });
  expect(judge(arms, [0.45, 0.55])).toMatchObject({
    unbalanced: false,
    arms: [{}, { verdict: 'better' }],
  });
  expect(judge(arms.toReversed(), [0.55, 0.45]).arms[1].verdict).toBe('worse');
});

it('divides users by the shares, anew for each experiment', () => {
  const arms = [0.1, 0.9].map((share) => ({ name: '', share, settings: {} }));
  const inFirstArm = (name: string) =>
    indexes(10_000).filter((user) => armOf({ name, arms }, user) === 0);
  const [one, other] = ['a', 'b'].map(inFirstArm);
  expect(Math.abs(one.length - 1000)).toBeLessThan(100);
  expect(Math.abs(one.filter((user) => other.includes(user)).length - 100)).toBeLessThan(35);
  expect(one.map((user) => armOf({ name: 'a', arms }, String(user)))).not.toContain(1);
});

it('finds the same viewings from the few reports that it keeps, whatever their order', () => {
  const viewing = fc.record({
    shares: fc.uniqueArray(fc.integer({ min: 0, max: 89 }), { minLength: 1, maxLength: 8 }),
    named: fc.nat(9),
    isFinished: fc.boolean(),
  });
  fc.assert(
    fc.property(viewing, viewing, fc.boolean(), fc.integer(), (first, second, isTwice, seed) => {
      const reportsOf = ({ shares, named, isFinished }: typeof first, start: number): Report[] =>
        [...shares.toSorted((a, b) => a - b), ...(isFinished ? [92, 100] : [])].map(
          (percent, at) => ({
            time: start + at,
            share: percent / 100,
            list: at === named ? { algorithm: 'best', placement: `from ${start}` } : undefined,
          }),
        );
      const random = seededRandom(seed);
      const shuffled = (reports: Report[]) =>
        [...reports, ...structuredClone(reports)].sort(() => random() - 0.5);
      const parts = isTwice
        ? [reportsOf({ ...first, isFinished: true }, 0), reportsOf(second, 1000)]
        : [reportsOf(first, 0)];
      const kept = parts.flatMap(shuffled).reduce(withReport, []);
      expect(sittingsOf(kept)).toEqual(sittingsOf(parts.flat()));
      expect(sittingsOf(kept)).toHaveLength(parts.length);
      expect(kept.length).toBeLessThanOrEqual(8 * parts.length);
    }),
  );
});
