import { z } from 'zod';
import { storableId } from '../../models/schemas.js';
import type { NewEntry } from '../ratings/batch-text.js';
import { Problem } from './problem.js';
import { type Call, type Route, route } from './route.js';
import { idempotencyKey, noParameters } from './schemas/common.js';
import { validated } from './validate.js';

const KEY = 'Idempotency-Key';

const headers = z.object({ [KEY]: idempotencyKey });

type Named = Pick<Route, 'path' | 'name' | 'summary'>;

/** Stores entries in the log, whole or not at all, under the request's `key`. */
export interface Writer {
  readonly key: string | undefined;
  write(entries: readonly NewEntry[]): Promise<void>;
}

/** A POST that stores a batch. `store` replaces the plain write, for a batch with conditions. */
export function writeRoute<Input>(
  named: Named & Pick<Route, 'refusals'> & { readonly input: z.ZodType<Input> },
  entriesOf: (input: Input, call: Call) => NewEntry[],
  store?: (input: Input, call: Call, writer: Writer, entries: NewEntry[]) => Promise<void>,
): Route {
  return route({
    ...named,
    method: 'post',
    headers,
    output: z.object({ accepted: z.int() }),
    refusals: [403, 422, ...(named.refusals ?? [])],
    async handle(input, call) {
      const writer = writerOf(call);
      const entries = entriesOf(input, call);
      await (store ? store(input, call, writer, entries) : writer.write(entries));
      return { accepted: entries.length };
    },
  });
}

/** It succeeds for an unknown id too, since the files or another model may have it. */
export function deleteRoute(
  named: Named,
  entryOf: (ids: Record<string, string | number>) => NewEntry,
): Route {
  return route({
    ...named,
    method: 'delete',
    input: noParameters,
    headers,
    refusals: [403, 422],
    handle: (_, call) =>
      writerOf(call).write([
        entryOf(validated(z.record(z.string(), storableId), { ...call.request.params })),
      ]),
  });
}

function writerOf({ request, writeEntries }: Call): Writer {
  if (!writeEntries) {
    throw new Problem(
      403,
      'This service is read-only. To take ratings and other changes, start it with --ratings-log FILE or --ratings-log postgres://…',
    );
  }
  if (request.get('Sec-Fetch-Site') === 'cross-site')
    throw new Problem(403, 'Pages of other sites may not post ratings or other changes.');
  const key = validated(headers, { [KEY]: request.get(KEY) })[KEY];
  return { key, write: (entries) => writeEntries(entries, key) };
}
