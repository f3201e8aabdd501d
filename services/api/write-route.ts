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

/** A POST that stores a batch in the log, whole or not at all. */
export function writeRoute<Input>(
  named: Named & { readonly input: z.ZodType<Input> },
  entriesOf: (input: Input, call: Call) => NewEntry[],
): Route {
  return route({
    ...named,
    method: 'post',
    headers,
    output: z.object({ accepted: z.int() }),
    refusals: [403, 422],
    handle: async (input, call) => ({ accepted: await write(call, () => entriesOf(input, call)) }),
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
      write(call, () => [
        entryOf(validated(z.record(z.string(), storableId), { ...call.request.params })),
      ]),
  });
}

async function write({ request, writeEntries }: Call, make: () => NewEntry[]): Promise<number> {
  if (!writeEntries) {
    throw new Problem(
      403,
      'This service is read-only. To take ratings and other changes, start it with --ratings-log FILE or --ratings-log postgres://…',
    );
  }
  if (request.get('Sec-Fetch-Site') === 'cross-site')
    throw new Problem(403, 'Pages of other sites may not post ratings or other changes.');
  const key = validated(headers, { [KEY]: request.get(KEY) })[KEY];
  const entries = make();
  await writeEntries(entries, key);
  return entries.length;
}
