import { availableParallelism, cpus } from 'node:os';
import { instructionSet } from '../../kernels/index.js';
import { describeFigure, isMissed, type Suite } from './figures.js';

/**
 * Runs the suites that the command line names, or all. A group's name stands for its suites. A
 * missed target makes the exit code 1.
 */
export async function runSuites(
  suites: Readonly<Record<string, Suite>>,
  groups: Readonly<Record<string, readonly string[]>> = {},
): Promise<void> {
  const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
  const names = asked.flatMap((name) => (Object.hasOwn(groups, name) ? groups[name] : name));
  const unknown = names.find((name) => !Object.hasOwn(suites, name));
  if (unknown)
    throw new Error(
      `There is no suite "${unknown}". There are: ${Object.keys({ ...suites, ...groups }).join(', ')}.`,
    );

  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, ${instructionSet()}, Node ${process.version}`,
  );
  for (const name of names) {
    console.log(`\n${name}`);
    for await (const figure of suites[name]()) {
      console.log(describeFigure(figure));
      if (isMissed(figure)) process.exitCode = 1;
    }
  }
}
