import { expect, it, onTestFinished } from 'vitest';
import { instructionSet, instructionSets, useInstructionSet } from '../../kernels/index.js';

it('starts on the best instruction set, and can always fall back to the baseline', () => {
  expect(instructionSet()).toBe(instructionSets[0]);
  onTestFinished(() => useInstructionSet(instructionSets[0]));
  useInstructionSet('baseline');
  expect(instructionSet()).toBe('baseline');
});

it('refuses an instruction set that the processor lacks', () => {
  expect(() => useInstructionSet('mmx' as never)).toThrow(/does not run mmx/);
});
