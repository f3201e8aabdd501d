import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { LIMITS } from '../../services/api/limits.js';
import type { Service } from '../../services/runtime/service.js';
import type { WorkerSettings } from '../../services/runtime/primary-calls.js';
import { choice, wholeNumber } from '../flags.js';
import type { Terminal } from '../terminal.js';

interface ServeFlags extends WorkerSettings {
  readonly workers: number;
  readonly waitForLog?: boolean;
}

export function addCommand(program: Command, terminal: Terminal): void {
  const seconds = wholeNumber(1, 86_400);
  program
    .command('serve')
    .description("serve a store's current model over HTTP")
    .requiredOption('--model <store>', 'the model store, a folder or s3://BUCKET/PREFIX')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <n>', 'the port to listen on; 0 picks a free one', wholeNumber(0, 65535), 8080)
    .option('--ratings-log <log>', 'take ratings, into this SQLite file or postgres:// URL')
    .option('--no-ratings-log', "serve without the store's log; its erasures still hold")
    .option('--workers <n>', 'processes, which share the model', wholeNumber(1, 256), 1)
    .option('--allow-open-reads', 'answer without an API key even beyond loopback')
    .option('--allow-open-writes', 'the same, and take ratings too')
    .option(
      '--allow-host <name>',
      'a Host or Origin that requests without a key may have; repeat it, or use commas',
      (names: string, earlier: string[] = []) => [...earlier, ...names.trim().split(/\s*,\s*/)],
    )
    .option('--wait-for-model', 'listen at once, and become ready when the store has a model')
    .option('--wait-for-log', 'the same as --wait-for-model')
    .option(
      '--query-seconds <n>',
      'the time that a heavy query may take',
      seconds,
      LIMITS.querySeconds,
    )
    .option(
      '--keep-alive-seconds <n>',
      "how long an idle connection stays open; make it longer than your load balancer's",
      seconds,
      LIMITS.idleSeconds,
    )
    .option(
      '--headers-seconds <n>',
      'the time that a client has to send its headers',
      seconds,
      LIMITS.headersSeconds,
    )
    .option(
      '--request-seconds <n>',
      'the time that it has to send the whole request',
      seconds,
      LIMITS.requestSeconds,
    )
    .option(
      '--stalled-seconds <n>',
      'how long it may send or read nothing in mid-request',
      seconds,
      LIMITS.stalledSeconds,
    )
    .option(
      '--drain-seconds <n>',
      'after SIGTERM, fail /readyz but go on serving this long',
      wholeNumber(0, 3600),
      0,
    )
    .addOption(
      choice(
        '--log-level <name>',
        'info logs each request',
        ['info', 'warn', 'error', 'silent'],
        'info',
      ),
    )
    .addHelpText(
      'after',
      '\nWith USHER_API_KEY or USHER_READ_KEY set, requests need "Authorization: Bearer KEY".\nA read key changes nothing. Each variable may hold several keys, with commas between.',
    )
    .action((flags: ServeFlags) => serve(flags, terminal));
}

async function serve(flags: ServeFlags, terminal: Terminal): Promise<void> {
  const { exampleRequest } = await import('../../services/runtime/example-request.js');
  const { USHER_API_KEY: apiKey, USHER_READ_KEY: readKey } = process.env;
  const waitForModel = flags.waitForModel || flags.waitForLog;
  const service = await start({ ...flags, waitForModel, apiKey, readKey });
  // A second signal ends the process at once.
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => void service.stop());
  const isReady = (): Promise<unknown> =>
    Promise.race([service.ready, setTimeout(1000, false, { ref: false })]);
  if (waitForModel || !(await isReady())) {
    const awaited = waitForModel ? `a model in ${flags.model}` : 'its ratings log';
    terminal.print(`Usher listens at ${service.url} and waits for ${awaited}`);
  }
  // Not awaited: the service may be stopped before it ever has a model.
  void service.ready.then(({ userId }) => {
    const example = exampleRequest(
      service.url,
      userId,
      apiKey ? 'USHER_API_KEY' : readKey && 'USHER_READ_KEY',
    );
    terminal.print(
      `Usher is ready at ${service.url}. Open that in a browser, or try:\n  ${example}`,
    );
  });
}

async function start({ workers, ...settings }: ServeFlags): Promise<Service> {
  const { createLogger, logWarnings } = await import('../../services/runtime/logger.js');
  const logger = createLogger(settings.logLevel);
  logWarnings(logger);
  if (workers > 1) {
    const { startWorkers } = await import('../../services/runtime/worker-pool.js');
    return startWorkers(workers, settings, logger);
  }
  const { startService } = await import('../../services/runtime/service.js');
  return startService({ ...settings, logger });
}
