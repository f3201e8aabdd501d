import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import { verifyFile } from '../../models/store/checked-files.js';
import { type Manifest, readManifest } from '../../models/store/manifest.js';
import { ModelStore } from '../../models/store/model-store.js';
import { openBlobs } from '../../models/store/open-blobs.js';
import type { Terminal } from '../terminal.js';

interface ModelsFlags {
  readonly model: string;
  readonly to?: string;
}

export function addCommand(program: Command, terminal: Terminal): void {
  const models = program
    .command('models')
    .description("list a store's versions, or go back to one");
  models
    .command('list')
    .description('list the versions, oldest first; * marks the current one')
    .requiredOption('--model <store>', 'the model store')
    .action((flags: ModelsFlags) => list(flags, terminal));
  models
    .command('rollback')
    .description('verify the version before the current one, and make it current')
    .requiredOption('--model <store>', 'the model store')
    .option('--to <version>', 'this version instead, which may also be a newer one')
    .action((flags: ModelsFlags) => rollback(flags, terminal));
}

async function list({ model }: ModelsFlags, terminal: Terminal): Promise<void> {
  const store = new ModelStore(model);
  const versions = await versionsOf(store);
  // The list is most needed when the pointer is what is damaged.
  const current = await store.currentVersion().catch(({ message }: Error) => {
    terminal.stderr.write(`warning: ${message}\n`);
  });
  for (const version of versions) {
    const summary = await store
      .manifestOf(version)
      .then(summaryOf, ({ message }: Error) => message);
    terminal.print(`${version === current ? '*' : ' '} ${version}  ${summary}`);
  }
  const heldBack = await store.whyHeldBack();
  if (heldBack) terminal.stderr.write(`warning: ${heldBack}\n`);
}

function summaryOf({ data, counts, ratingsLog, quality }: Manifest): string {
  return [
    data,
    `${counts.ratings.toLocaleString('en-US')} ratings`,
    ...(ratingsLog ? [`log position ${ratingsLog.position}`] : []),
    ...Object.entries(quality).map(([name, value]) => `${name} ${value.toFixed(3)}`),
  ].join(', ');
}

async function rollback({ model, to }: ModelsFlags, terminal: Terminal): Promise<void> {
  const store = new ModelStore(openBlobs(model, { isWriter: true }));
  // Before the lock, which needs the folder to be there.
  await versionsOf(store);
  const version = await store.switchTo(async () => {
    const versions = await store.versions();
    const chosen = to ?? versionBefore(await store.currentVersion(), versions);
    if (!versions.includes(chosen)) {
      throw new InputError(`${model} has no version ${chosen}. It has: ${versions.join(', ')}`);
    }
    await store.withVersion(chosen, verify).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.message}\nNothing was changed. --to picks another version.`);
    });
    return chosen;
  });
  terminal.print(`The current version of ${model} is now ${version}`);
}

function versionBefore(current: string, versions: readonly string[]): string {
  const before = versions.findLast((version) => parseInt(version) < parseInt(current));
  if (!before) throw new InputError(`There is no version before ${current}.`);
  return before;
}

async function verify(folder: string): Promise<void> {
  const { files } = await readManifest(folder);
  for (const [name, check] of Object.entries(files)) await verifyFile(join(folder, name), check);
}

async function versionsOf(store: ModelStore): Promise<string[]> {
  const versions = await store.versions();
  if (versions.length === 0) throw new InputError(`${store.root} holds no model.`);
  return versions;
}
