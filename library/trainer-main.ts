// The process in which `usher run` trains. It is sent the options, and ends when its service does.
import { once } from 'node:events';
import { giveWay } from '../common/give-way.js';
import type { Progress } from '../common/progress.js';
import type { TrainerMessage } from '../services/training/trainer-process.js';
import type { TrainOptions } from './train-options.js';

giveWay();
process.on('disconnect', () => process.kill(process.pid));

const tell = (message: TrainerMessage): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));

const progress: Progress = {
  async stage(stage, work) {
    const started = performance.now();
    const result = await work(() => undefined);
    void tell({ type: 'stage', stage, seconds: Math.round(performance.now() - started) / 1000 });
    return result;
  },
  warn: (message) => void tell({ type: 'log', level: 'warn', message }),
  note: (message) => void tell({ type: 'log', level: 'info', message }),
};

try {
  const [options] = (await once(process, 'message')) as [TrainOptions];
  // Only now, so that loading it runs at low priority too.
  const { runTraining } = await import('./run-training.js');
  await tell({
    type: 'published',
    manifest: await runTraining(options, progress, { compacts: true }),
  });
} catch (error) {
  const { name, message } = error as Error;
  await tell({ type: 'error', name, message });
}
process.exit(0);
