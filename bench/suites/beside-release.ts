import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { ModelStore } from '../../models/store/model-store.js';
import { openLog } from '../../services/ratings/open-log.js';
import { inOrderOfTime, withDescriptions } from '../support/data-variants.js';
import { type Figure, median } from '../support/figures.js';
import { ratesInTurn } from '../support/load.js';
import { type Run, runNode, startServer, USHER } from '../support/processes.js';
import { randomQueries } from '../support/random-queries.js';
import { benchPath, generatedData, trainedOn, trainedStore } from '../support/workspace.js';

const ROUNDS = 3;
/** A hundredth of scale 1. */
const NEW_EVENTS = { batches: 330, size: 1000 };

/** The command of the built checkout that `USHER_RELEASE` names. */
function releaseCommand(): string | undefined {
  if (!process.env.USHER_RELEASE) {
    console.log('Skipped: set USHER_RELEASE to a built checkout of the latest release.');
    return undefined;
  }
  const release = resolve(process.env.USHER_RELEASE, 'dist/cli/main.js');
  if (!existsSync(release)) throw new Error(`${release} is missing. Run make build there.`);
  return release;
}

/** Users are drawn uniformly, so two thirds of them change. Real events come from far fewer. */
async function writeNewEvents(store: string, file: string): Promise<void> {
  const { user, movie } = await randomQueries(store);
  rmSync(file, { force: true });
  const log = await openLog(file);
  for (let batch = 0; batch < NEW_EVENTS.batches; batch++) {
    await log.append(
      Array.from({ length: NEW_EVENTS.size }, (_, at) => ({
        type: 'rate',
        userId: user(),
        movieId: movie(),
        value: 1 + (at % 9) / 2,
      })),
    );
  }
  await log.close();
}

export async function* trainingBesideRelease(): AsyncIterable<Figure> {
  const release = releaseCommand();
  if (!release) return;
  const [data, byTime] = [await generatedData(1), await inOrderOfTime()];
  const described = await withDescriptions();
  await trainedOn(described);
  const [store, log] = [benchPath('in-turn-model'), benchPath('in-turn.db')];
  const cold = (command: string, files: string): Promise<Run> => {
    rmSync(store, { recursive: true, force: true });
    return runNode(command, 'train', '--data', files, '--out', store);
  };
  const warm = async (): Promise<Run> => {
    await writeNewEvents(store, log);
    return runNode(USHER, 'train', '--warm', '--out', store, '--ratings-log', log);
  };
  /** `against` is the place of the turn to compare with. */
  const turns = [
    { name: 'The release', run: () => cold(release, data) },
    { name: 'This build', run: () => cold(USHER, data), against: 0, time: 0.8, memory: 1 },
    { name: 'Then --warm, after 1% more events', run: warm, against: 0, time: 0.35 },
    { name: 'With encoded descriptions', run: () => cold(USHER, described), against: 0, time: 1 },
    { name: 'The release, rows in order of time', run: () => cold(release, byTime) },
    {
      name: 'This build, likewise',
      run: () => cold(USHER, byTime),
      against: 4,
      time: 0.8,
      memory: 1,
    },
  ];
  const runs = turns.map((): Run[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, { run }] of turns.entries()) runs[at].push(await run());
  rmSync(store, { recursive: true });
  const seconds = runs.map((own) => median(own.map((run) => run.seconds)));
  const peaks = runs.map((own) => median(own.map((run) => run.peakGiB)));
  for (const [at, { name, against = at, time, memory }] of turns.entries()) {
    yield { measure: name, value: seconds[at], unit: 's', atMost: time && time * seconds[against] };
    const atMost = memory && memory * peaks[against];
    yield { measure: 'Its peak memory', value: peaks[at], unit: 'GiB', atMost };
  }
}

export async function* servingBesideRelease(): AsyncIterable<Figure> {
  const release = releaseCommand();
  if (!release) return;
  const [theirs, own] = [benchPath('release-model'), await trainedStore(1)];
  if (!(await new ModelStore(theirs).hasModel()))
    await runNode(release, 'train', '--data', await generatedData(1), '--out', theirs);
  const [described, { user }] = [
    await trainedOn(await withDescriptions()),
    await randomQueries(own),
  ];
  await using before = await startServer(release, 'serve', '--model', theirs, '--port', '0');
  await using now = await startServer(USHER, 'serve', '--model', own, '--port', '0');
  await using withTexts = await startServer(USHER, 'serve', '--model', described, '--port', '0');
  const [theirRate, plain, value] = await ratesInTurn(
    [before, now, withTexts].map(({ url }) => ({
      url: `${url}/recommend`,
      body: () => ({ userId: user() }),
    })),
  );
  const unit = 'requests/s';
  yield { measure: "The release's /recommend", value: theirRate, unit };
  yield { measure: "This build's", value: plain, unit, atLeast: 1.1 * theirRate };
  yield { measure: 'With 86,000 descriptions', value, unit, atLeast: 0.9 * theirRate };
}
