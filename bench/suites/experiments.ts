import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Figure } from '../support/figures.js';
import { ratesInTurn } from '../support/load.js';
import { startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, linkedStore, trainedStore } from '../support/workspace.js';

/** One service, with an experiment at one of two placements. Both arms have the usual settings, and nearly every request is a user's first. */
export async function* experiments(): AsyncIterable<Figure> {
  const [trained, folder] = [await trainedStore(1), benchPath('experiments')];
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const { root } = await linkedStore(trained, join(folder, 'model'));
  const { user } = await randomQueries(trained);
  await using service = await startServer(
    USHER,
    'serve',
    '--model',
    root,
    '--ratings-log',
    join(folder, 'ratings.db'),
    '--port=0',
  );
  const design = { arms: [{ name: 'a' }, { name: 'b' }], placements: ['inside'] };
  const started = await fetch(`${service.url}/experiments/rate`, {
    method: 'PUT',
    body: JSON.stringify(design),
  });
  if (!started.ok) throw new Error(await started.text());
  const [outside, inside] = await ratesInTurn(
    ['outside', 'inside'].map((placement) => ({
      url: `${service.url}/recommend`,
      body: () => ({ userId: user(), placement }),
    })),
  );
  yield { measure: '/recommend outside an experiment', value: outside, unit: 'requests/s' };
  yield { measure: 'Inside one, against that', value: inside / outside, unit: '×', atLeast: 0.9 };
}
