import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packagePath } from '../../../common/package-path.js';
import type { Container } from './start-container.js';

interface ComposeService {
  readonly command?: string[];
  readonly environment: Record<string, string>;
  readonly volumes: string[];
  readonly ports?: string[];
}

/** The services of compose.yaml, with `${NAME:-default}` and `${NAME:?message}` filled in from these variables. */
export function composeServices(variables: Record<string, string> = {}) {
  const text = readFileSync(packagePath('compose.yaml'), 'utf8').replace(
    /\$\{(\w+):[-?](.*?)\}/g,
    (_, name: string, fallback: string) => JSON.stringify(variables[name] ?? fallback),
  );
  return parse(text, { merge: true }).services as Record<string, ComposeService>;
}

export function composeContainer({ command, environment, volumes }: ComposeService): Container {
  return { args: command, env: environment, writable: volumes.map((it) => it.split(':').at(-1)!) };
}
