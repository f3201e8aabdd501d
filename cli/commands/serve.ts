import type { Command } from 'commander';
import { addServiceFlags } from '../service-flags.js';
import { serve, type ServeFlags } from '../start-service.js';
import type { Terminal } from '../terminal.js';

export function addCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('serve')
    .description("serve a store's current model over HTTP")
    .requiredOption('--model <store>', 'the model store, a folder or s3://BUCKET/PREFIX')
    .option('--ratings-log <log>', 'take ratings, into this SQLite file or postgres:// URL')
    .option('--no-ratings-log', "serve without the store's log; its erasures still hold");
  addServiceFlags(command).action((flags: ServeFlags) => serve(flags, terminal));
}
