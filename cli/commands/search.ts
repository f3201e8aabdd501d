import type { Command } from 'commander';
import { InputError } from '../../common/input-error.js';
import { canonicalId } from '../../models/ids.js';
import { type Format, FORMATS } from '../../offline/reports/output/output-options.js';
import { LIMITS } from '../../services/api/limits.js';
import { choice, wholeNumber } from '../flags.js';
import { type Terminal, terminalProgress } from '../terminal.js';
import { type LimitFlags, limitOptions } from '../limit-flags.js';

interface SearchFlags extends LimitFlags {
  readonly model: string;
  readonly user?: string;
  readonly n: number;
  readonly ratingsLog?: string | false;
  readonly format?: Format;
}

export function addCommand(program: Command, terminal: Terminal): void {
  const [maxAge, region] = limitOptions();
  program
    .command('search')
    .description('find movies by title, by the people in them, or by what they are about')
    .argument('<query...>', 'a title, a name, a wish or a plot')
    .requiredOption('--model <store>', 'the model store')
    .option('--user <id>', "near ties go to this user's taste")
    .option('--n <n>', 'the length of the list', wholeNumber(1, LIMITS.listItems), 10)
    .addOption(maxAge)
    .addOption(region)
    .option('--ratings-log <log>', "the store's log, if it is not where the store last saw it")
    .option('--no-ratings-log', "answer without the store's log; its erasures still hold")
    .addOption(
      choice(
        '--format <format>',
        'by default, table',
        FORMATS.filter((one) => one !== 'parquet'),
      ),
    )
    .action((words: string[], flags: SearchFlags) => run(words.join(' '), flags, terminal));
}

async function run(q: string, flags: SearchFlags, terminal: Terminal): Promise<void> {
  if (!q.trim() || q.length > LIMITS.queryLength)
    throw new InputError(`Give a query of 1 to ${LIMITS.queryLength} characters.`);
  const { modelWithLog } = await import('../../services/ratings/model-with-log.js');
  const { search } = await import('../../models/queries/search.js');
  const { searchRequest } = await import('../../services/api/schemas/lists.js');
  const { writePicks } = await import('../../offline/reports/output/picks.js');
  const progress = terminalProgress(terminal);
  const warn = (message: string): void => progress.warn(message);
  const { model, live } = await modelWithLog(flags.model, flags.ratingsLog, { warn });
  await live.storeLog.close();
  const userId = flags.user === undefined ? undefined : canonicalId(flags.user);
  const query = searchRequest.parse({
    q,
    userId,
    n: flags.n,
    maxAge: flags.maxAge,
    region: flags.region,
  });
  const { items } = await search(model, query).finally(() => model.close());
  if (items.length === 0) warn('No movie fits that.');
  const picks = {
    userIds: [userId ?? null],
    lengths: [items.length],
    movieIds: items.map(({ movieId }) => movieId),
    scores: items.map(({ score }) => score),
    titles: new Map(items.map(({ movieId, title }) => [movieId, title])),
  };
  await writePicks([picks], flags.format ?? 'table', terminal.stdout);
}
