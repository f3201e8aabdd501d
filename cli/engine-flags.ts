import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../common/input-error.js';
import {
  METASTORE_PREFIX,
  isClusterPlace,
  type SparkOptions,
} from '../offline/engines/spark/options.js';
import { choice } from './flags.js';

export interface EngineFlags extends SparkOptions {
  readonly engine: 'duckdb' | 'spark';
}

export function addEngineFlags(command: Command): Command {
  return command
    .addOption(
      choice(
        '--engine <name>',
        'duckdb is this machine; spark, a cluster',
        ['duckdb', 'spark'],
        'duckdb',
      ),
    )
    .option(
      '--master <url>',
      "Spark's master, such as spark://host:7077 or yarn (default: Spark's own)",
    )
    .option('--conf <key=value>', 'a setting for spark-submit; repeat it for more', addSetting);
}

/** The cluster that the flags name, or undefined for this machine. */
export function clusterOf(
  flags: EngineFlags & { data?: string; out?: string; database?: string },
): SparkOptions | undefined {
  const { engine, master, conf, data, out } = flags;
  if (out?.startsWith(METASTORE_PREFIX)) {
    throw new InputError(
      '--out takes a path or a URI. usher convert --database fills the metastore.',
    );
  }
  if (engine === 'spark') return { master, conf };
  const flag = (['master', 'conf', 'database'] as const).find((name) => flags[name] !== undefined);
  const needy = flag ? `--${flag}` : [data, out].find((place) => place && isClusterPlace(place));
  if (needy) throw new InputError(`${needy} needs --engine spark.`);
  return undefined;
}

function addSetting(text: string, earlier: readonly string[] = []): string[] {
  if (!/^[^=\s]+=/.test(text)) throw new InvalidArgumentError('Expected KEY=VALUE.');
  return [...earlier, text];
}
