import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { usableCores } from '../../common/cores.js';
import { packagePath } from '../../common/package-path.js';
import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { withDescriptions } from '../support/data-variants.js';
import { type Figure, median, secondsOf } from '../support/figures.js';
import { post } from '../support/load.js';
import { runNode, startServer, USHER } from '../support/processes.js';
import { benchPath, currentManifest, realData, trainedOn } from '../support/workspace.js';

/** Scale 1 with 86,000 descriptions. It empties the suites' cache of vectors, and fills it again. */
export async function* encoding(): AsyncIterable<Figure> {
  const data = await withDescriptions();
  for (const old of [benchPath('described-model'), benchPath('cache', 'text')])
    rmSync(old, { recursive: true, force: true });
  const store = await trainedOn(data);
  const { timings, counts } = await currentManifest(store);
  const script = packagePath('dist/bench/support/bare-encoding.js');
  const runs = await Promise.all(
    Array.from({ length: usableCores() }, () => runNode(script, store)),
  );
  const [bare, unit] = [runs.reduce((sum, { output }) => sum + Number(output), 0), 'texts/s'];
  yield { measure: 'The runtime alone, on every core', value: bare, unit };
  const value = counts.describedMovies / timings['encoding descriptions'];
  yield { measure: 'The first training encodes', value, unit, atLeast: 0.9 * bare };
}

export function realQueries(name: string): string[] {
  const lines = readFileSync(join(realData('film-requests'), `${name}.jsonl`), 'utf8');
  return lines
    .trim()
    .split('\n')
    .map((line) => (JSON.parse(line) as { q: string }).q);
}

export async function* searchSpeed(): AsyncIterable<Figure> {
  const store = await trainedOn(await withDescriptions());
  await using server = await startServer(USHER, 'serve', '--model', store, '--port', '0');
  const model = await loadModel(new ModelStore(store));
  for (const name of ['described', 'asked']) {
    const [encodings, searches]: number[][] = [[], []];
    for (const q of realQueries(name).slice(0, 300)) {
      encodings.push(await secondsOf(() => model.liveContent?.encoder?.encodeQuery(q)));
      searches.push(await secondsOf(() => post(`${server.url}/search`, { q })));
    }
    const [encoding, value] = [encodings, searches].map((seconds) => 1000 * median(seconds));
    yield { measure: `Encoding a query of ${name}.jsonl`, value: encoding, unit: 'ms' };
    yield { measure: '/search for it', value, unit: 'ms', atMost: 3 * encoding };
  }
  model.close();
}
