import { z } from 'zod';
import { storableId } from '../../models/schemas.js';
import type { NewEntry } from '../ratings/batch-text.js';
import { Problem } from './problem.js';
import { type Call, type Route, route } from './route.js';
import { idempotencyKey, noParameters } from './schemas/common.js';
import { validated } from './validate.js';
import { removeWithEpisodes } from './remove-with-episodes.js';
import type { WriteSteps } from './write-steps.js';

const KEY = 'Idempotency-Key';

export const writeHeaders = z.object({ [KEY]: idempotencyKey });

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
  store?: (input: Input, call: Call, writer: Writer) => Promise<void>,
): Route {
  return route({
    ...named,
    method: 'post',
    headers: writeHeaders,
    output: z.object({ accepted: z.int() }),
    refusals: [403, 422, ...(named.refusals ?? [])],
    async handle(input, call) {
      const writer = writerOf(call);
      const entries = entriesOf(input, call);
      await (store ? store(input, call, writer) : writer.write(entries));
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
    headers: writeHeaders,
    refusals: [403, 422],
    async handle(_, call) {
      const writer = writerOf(call);
      await removeWithEpisodes(call.model.catalogue, entryOf(pathIds(call)), stepsOf(call, writer));
      return undefined;
    },
  });
}

export function pathIds({ request }: Pick<Call, 'request'>): Record<string, string | number> {
  return validated(z.record(z.string(), storableId), { ...request.params });
}

export function writerOf({ request, writeEntries }: Call): Writer {
  if (!writeEntries) {
    throw new Problem(
      403,
      'This service is read-only. To take ratings and other changes, start it with --ratings-log FILE or --ratings-log postgres://…',
    );
  }
  if (request.get('Sec-Fetch-Site') === 'cross-site')
    throw new Problem(403, 'Pages of other sites may not post ratings or other changes.');
  const key = validated(writeHeaders, { [KEY]: request.get(KEY) })[KEY];
  return { key, write: (entries) => writeEntries(entries, key) };
}

export function stepsOf({ records, writeEntries }: Call, writer: Writer): WriteSteps {
  return {
    // A write is answered once the model shows the whole log.
    catchUp: () => writer.write([]),
    isRetry: () => records.hasKey(writer.key),
    store: (entries) => writer.write(entries),
    storeBefore: async (entries) => writeEntries?.(entries),
  };
}
