import type { Command } from 'commander';
import { choice, wholeNumber } from '../flags.js';

interface ServeFlags {
  readonly model: string;
  readonly host: string;
  readonly port: number;
  readonly logLevel: string;
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description("serve a store's current model over HTTP")
    .requiredOption('--model <store>', 'the model store')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <n>', 'the port to listen on; 0 picks a free one', wholeNumber(0, 65535), 8080)
    .addOption(
      choice(
        '--log-level <name>',
        'info logs each request',
        ['info', 'warn', 'error', 'silent'],
        'info',
      ),
    )
    .addHelpText('after', '\nWith USHER_API_KEY set, requests need "Authorization: Bearer KEY".')
    .action(async (flags: ServeFlags) => {
      const { createLogger } = await import('../../services/runtime/logger.js');
      const { startService } = await import('../../services/runtime/service.js');
      const logger = createLogger(flags.logLevel);
      const service = await startService({ ...flags, apiKey: process.env.USHER_API_KEY, logger });
      console.log(`Usher is ready at ${service.url}. Try:`);
      console.log(
        `  curl ${service.url}/recommend -H 'Content-Type: application/json' -d '{"userId": 1, "n": 3}'`,
      );
      for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => void service.stop());
    });
}
