import { describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { startUsher, usher } from '../support/usher.js';

describe('usher', () => {
  it('lists its commands in its help', async () => {
    const { code, stdout } = await usher(['--help']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/train[^]*serve[^]*evaluate/);
  });

  it.each([
    ['frobnicate', 'frobnicate'],
    ['train --data x', '--out'],
    ['train --data x --out y --colour', '--colour'],
    ['train --data x --out y --rank 0', '--rank'],
    ['train --data x --out y --solver magic', '--solver'],
    ['train --data nowhere --out y', 'nowhere'],
    ['serve --model x --port 65536', '--port'],
    ['serve --model nowhere --port 0', 'nowhere'],
    ['evaluate --train x', '--test'],
    ['evaluate --data x --holdout 1', '--holdout'],
    ['evaluate --data x --train y --test z', '--train'],
  ])('exits with 2 on "%s", naming %s', async (line, culprit) => {
    expect(await usher(line.split(' '))).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(culprit),
    });
  });

  it('exits with 2 on a bad variable, naming it', async () => {
    const { code, stderr } = await usher(['serve', '--model', 'x'], { USHER_SERVE_PORT: 'many' });
    expect([code, stderr]).toEqual([2, expect.stringContaining('USHER_SERVE_PORT')]);
  });

  it('exits with 1 on a failure that is not the fault of the input', async () => {
    const store = scratch({ 'current/is-a-folder': '' });
    const { code, stderr } = await startUsher(['serve', '--model', store, '--port', '0']).ended;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .*\n$/)]);
  });
});
