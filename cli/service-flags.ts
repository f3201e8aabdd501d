import type { Command } from 'commander';
import { LIMITS } from '../services/api/limits.js';
import { choice, wholeNumber } from './flags.js';

/** Adds the flags that `serve` and `run` share. */
export function addServiceFlags(command: Command): Command {
  const seconds = wholeNumber(1, 86_400);
  return command
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <n>', 'the port to listen on; 0 picks a free one', wholeNumber(0, 65535), 8080)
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
    );
}
