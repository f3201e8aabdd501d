import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import { finiteNumber } from './flags.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Adds a flag for each setting, with that setting's help and checks. */
export function addSettingFlags(command: Command, settings: z.ZodObject): Command {
  for (const [name, schema] of Object.entries<z.ZodType>(settings.shape)) {
    command.addOption(
      optionFor(
        name.replace(/[A-Z]/g, (first) => `-${first.toLowerCase()}`),
        schema,
      ),
    );
  }
  return command;
}

function optionFor(flag: string, schema: z.ZodType): Option {
  const form: JsonSchema = z.toJSONSchema(schema, { io: 'input' });
  if (form.type === 'boolean')
    return new Option(`--${form.default ? 'no-' : ''}${flag}`, form.description);
  const [argument, read] = argumentFor(form);
  const option = new Option(`--${flag} <${argument}>`, form.description).default(form.default);
  if (form.enum) return option.choices(form.enum.map(String));
  return option.argParser((text) => {
    const { data, error } = schema.safeParse(read(text));
    if (error) throw new InvalidArgumentError(`${error.issues[0].message}.`);
    return data;
  });
}

function argumentFor({
  type,
  prefixItems,
  pattern,
}: JsonSchema): [string, (text: string) => unknown] {
  if (prefixItems) return ['low,high', (text) => text.split(',').map(finiteNumber)];
  if (type === 'array') return ['names', (text) => text.split(',').map((name) => name.trim())];
  return type === 'string' ? [pattern ? 'time' : 'name', String] : ['n', finiteNumber];
}
