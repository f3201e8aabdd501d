import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { readManifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import type { Figure } from '../support/figures.js';
import { ratesInTurn } from '../support/load.js';
import { runNode, startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, generatedData, storePath } from '../support/workspace.js';

/** Trains and serves scale 1 with this build, and with the built checkout that `USHER_RELEASE` names. */
export async function* besideRelease(): AsyncIterable<Figure> {
  if (!process.env.USHER_RELEASE) {
    console.log('Skipped: set USHER_RELEASE to a built checkout of the first release.');
    return;
  }
  const release = resolve(process.env.USHER_RELEASE, 'dist/cli/main.js');
  if (!existsSync(release)) throw new Error(`${release} is missing. Run make build there.`);
  const data = await generatedData(1);
  const [theirStore, ownStore] = [benchPath('release-model'), storePath(1)];
  for (const store of [theirStore, ownStore]) rmSync(store, { recursive: true, force: true });

  const theirs = await runNode(release, 'train', '--data', data, '--out', theirStore);
  yield { measure: 'The release trains in', value: theirs.seconds, unit: 's' };
  yield { measure: 'Its peak memory', value: theirs.peakGiB, unit: 'GiB' };
  const own = await runNode(USHER, 'train', '--data', data, '--out', ownStore);
  yield { measure: 'This build trains in', value: own.seconds, unit: 's', atMost: theirs.seconds };
  yield { measure: 'Its peak memory', value: own.peakGiB, unit: 'GiB', atMost: 4 };

  const [theirReading, ownReading] = await Promise.all([theirStore, ownStore].map(readingSeconds));
  yield { measure: 'The release reads the files in', value: theirReading, unit: 's' };
  yield { measure: 'This build reads them in', value: ownReading, unit: 's', atMost: theirReading };

  const { user } = await randomQueries(ownStore);
  await using before = await startServer(release, 'serve', '--model', theirStore, '--port', '0');
  await using now = await startServer(USHER, 'serve', '--model', ownStore, '--port', '0');
  const [theirRate, ownRate] = await ratesInTurn(
    [before, now].map(({ url }) => ({ url: `${url}/recommend`, body: () => ({ userId: user() }) })),
  );
  const unit = 'requests/s';
  yield { measure: "The release's /recommend", value: theirRate, unit };
  yield { measure: "This build's /recommend", value: ownRate, unit, atLeast: 0.7 * theirRate };
}

async function readingSeconds(root: string): Promise<number> {
  const store = new ModelStore(root);
  return (await readManifest(store.folderOf(await store.currentVersion()))).timings[
    'reading files'
  ];
}
