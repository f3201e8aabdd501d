import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { InputError } from '../../common/input-error.js';
import { Problem } from './problem.js';

/** Each holds one key, or several with commas between. */
export interface Keys {
  readonly apiKey?: string;
  /** These only read. */
  readonly readKey?: string;
}

export type Rights = 'all' | 'read';

export function needsKey({ apiKey, readKey }: Keys): boolean {
  return Boolean(apiKey || readKey);
}

/** Digests have one length, so that not even the key's length shows in the time taken. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function digestsOf(text: string | undefined, name: string): Buffer[] {
  if (!text) return [];
  const keys = text
    .split(',')
    .map((key) => key.trim())
    .filter(Boolean);
  if (keys.length === 0) throw new InputError(`The ${name} is only commas and spaces.`);
  return keys.map(digest);
}

/** Gives the rights of a request, or throws a 401. */
export function keyCheck(keys: Keys): (request: IncomingMessage) => Rights {
  if (!needsKey(keys)) return () => 'all';
  const [full, reading] = [digestsOf(keys.apiKey, 'API key'), digestsOf(keys.readKey, 'read key')];
  const isAmong = (known: readonly Buffer[], given: Buffer): boolean =>
    known.filter((one) => timingSafeEqual(one, given)).length > 0;
  if (reading.some((one) => isAmong(full, one)))
    throw new InputError('A read key is also an API key, so it could write. Give it only once.');
  return (request) => {
    const given = digest(/^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '');
    if (isAmong(full, given)) return 'all';
    if (isAmong(reading, given)) return 'read';
    throw new Problem(401, 'This service needs its API key, as "Authorization: Bearer KEY".');
  };
}
