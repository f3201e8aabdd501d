import { expect, it } from 'vitest';
import { cohorts } from '../../../services/api/cohorts.js';

it('takes those who come together through each step together, but no more than so many', async () => {
  const [join, steps] = [cohorts(2), [] as string[]];
  const request = async (name: string) => {
    await join();
    steps.push(`rank ${name}`);
    await Promise.resolve();
    steps.push(`send ${name}`);
  };
  await Promise.all(['a', 'b', 'c'].map(request));
  await request('d');
  expect(steps.join()).toBe('rank a,rank b,send a,send b,rank c,send c,rank d,send d');
});
