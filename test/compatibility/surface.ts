import ts from 'typescript';
import { setOf } from './compare.js';

// Describes the names that a build offers, without their prose. The recorder describes a release
// with these functions, and the tests describe the present build with the same ones.

export type Run = (args: string[]) => Promise<{ code: number | null; stdout: string }>;

/** The entries under one heading of a help text, each on one line. */
function entriesOf(help: string, heading: RegExp) {
  return help
    .split(/\n\n(?=\S)/)
    .filter((section) => heading.test(section))
    .flatMap((section) => section.split(/\n {2}(?=\S)/).slice(1))
    .map((entry) => entry.replace(/\s*\n\s*/g, ' '));
}

/** Every command's flags, by the command's full name. */
export async function commandsOf(run: Run, command: string[] = []): Promise<object> {
  const { stdout: help } = await run([...command, '--help']);
  const flags = entriesOf(help, /^.*:\n {2}-/).map((entry) => {
    const [, short, name, value] = /^(?:(-\w), )?(\S+)(?: ([<[]))?/.exec(entry)!;
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(entry)?.[1].match(/[^", ]+/g);
    const variable = /env: (\w+)/.exec(entry)?.[1];
    const takes = { '<': 'a value', '[': 'an optional value' }[value] ?? 'nothing';
    return [name, { short, takes, variable, choices: choices ? setOf(choices) : undefined }];
  });
  const children = entriesOf(help, /^Commands:/)
    .map((entry) => entry.split(/[ |]/)[0])
    .filter((name) => name !== 'help')
    .map((name) => commandsOf(run, [...command, name]));
  const own = { [['usher', ...command].join(' ')]: Object.fromEntries(flags) };
  return Object.assign(own, ...(await Promise.all(children)));
}

interface ListedReport {
  name: string;
  group: string;
  parameters: {
    name: string;
    type: string;
    required: boolean;
    default: unknown;
    choices?: string[];
  }[];
}

export async function reportsOf(run: Run) {
  const { stdout } = await run(['report', '--list', '--format', 'json']);
  return Object.fromEntries(
    (JSON.parse(stdout) as ListedReport[]).map(({ name, group, parameters }) => {
      const described = parameters.map(({ name, type, default: fallback, choices }) => [
        name,
        { type, default: fallback, choices: choices && setOf(choices) },
      ]);
      const needs = parameters.filter(({ required }) => required).map(({ name }) => name);
      return [name, { group, needs, parameters: Object.fromEntries(described) }];
    }),
  );
}

interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
}

type Content = Record<string, { schema: Schema }>;

interface Operation {
  operationId?: string;
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

/**
 * Each operation's statuses, and the types, choices and default of each field. What a request may
 * leave out stays `optional`, and what an answer always holds stays `required`.
 */
export async function operationsOf(url: string) {
  const document = await (await fetch(`${url}/openapi.json`)).json();
  const resolved = (schema: Schema): Schema =>
    schema.$ref
      ?.split('/')
      .slice(1)
      .reduce((parent, key) => parent[key], document) ?? schema;

  function describe({ operationId, parameters = [], requestBody, responses }: Operation) {
    const fields: Record<string, Record<string, unknown>> = {};
    function add(path: string, given: Schema, required?: boolean) {
      const schema = resolved(given);
      const isAnswer = path.startsWith('answer');
      const choices = schema.enum ?? ('const' in schema ? [schema.const] : []);
      Object.assign(
        (fields[path] ??= {}),
        setOf([schema.type ?? [], choices.map((choice) => `=${choice}`)].flat()),
        'default' in schema && { default: schema.default },
        required === isAnswer && { [isAnswer ? 'required' : 'optional']: true },
      );
      const { anyOf = [], oneOf = [], allOf = [], properties = {} } = schema;
      for (const branch of [...anyOf, ...oneOf, ...allOf]) add(path, branch);
      for (const [name, field] of Object.entries(properties)) {
        add(`${path}.${name}`, field, schema.required?.includes(name) ?? false);
      }
      if (schema.items) add(`${path}[]`, schema.items);
      if (typeof schema.additionalProperties === 'object') {
        add(`${path}.*`, schema.additionalProperties);
      }
    }
    for (const { name, in: place, schema, required = false } of parameters) {
      add(`${place}.${name}`, schema, required);
    }
    if (requestBody) add('body', requestBody.content['application/json'].schema);
    for (const [type, { schema }] of Object.entries(responses[200]?.content ?? {})) {
      add(type === 'application/json' ? 'answer' : `answer(${type})`, schema);
    }
    return { operationId, statuses: setOf(Object.keys(responses)), fields };
  }

  return Object.fromEntries(
    Object.entries<Record<string, Operation>>(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => [
        `${method.toUpperCase()} ${path}`,
        describe(operation),
      ]),
    ),
  );
}

/** The type and the labels of Usher's own metrics, once a list has been served. */
export async function metricsOf(url: string) {
  await (await fetch(`${url}/recommend`, { method: 'POST', body: '{}' })).text();
  const text = await (await fetch(`${url}/metrics`)).text();
  return Object.fromEntries(
    [...text.matchAll(/^# TYPE (usher_\w+) (\w+)$/gm)].map(([, name, type]) => {
      const series = text.match(new RegExp(`^${name}(_bucket)?\\{.*`, 'gm')) ?? [];
      return [name, { type, labels: setOf(series.join().match(/\w+(?==")/g) ?? []) }];
    }),
  );
}

/** The library's exports, from its declarations, with the fields of each interface. */
export function declarationsOf(indexFile: string) {
  const program = ts.createProgram([indexFile], {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    strict: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const index = checker.getSymbolAtLocation(program.getSourceFile(indexFile)!)!;
  const isOwn = ({ declarations = [] }: ts.Symbol) =>
    !declarations.some((node) => node.getSourceFile().fileName.includes('/node_modules/'));
  return Object.fromEntries(
    checker.getExportsOfModule(index).map((exported) => {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.Value) return [exported.name, { kind: 'value' }];
      const fields = checker
        .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
        .filter(isOwn)
        .map(({ name, flags }) => [
          name,
          flags & ts.SymbolFlags.Optional ? 'optional' : 'required',
        ]);
      return [exported.name, { kind: 'type', fields: Object.fromEntries(fields) }];
    }),
  );
}

/** The exit code of a command, and what it prints if that is JSON or CSV. */
export async function outcomeOf(run: Run, args: string[]) {
  const { code, stdout } = await run(args);
  if (args.includes('csv')) return { code, output: stdout };
  if (!args.includes('json')) return { code };
  const output = JSON.parse(stdout);
  if (args[0] !== 'evaluate') return { code, output };
  const rows: { algorithm: string }[] = output.algorithms;
  const algorithms = Object.fromEntries(rows.map((row) => [row.algorithm, row]));
  // The chosen settings include the ranker's, which may change.
  return { code, output: { ...output, chosen: undefined, algorithms } };
}
