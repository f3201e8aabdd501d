import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Problem } from './problem.js';

/** Digests have one length, so that not even the key's length shows in the time taken. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

export function keyCheck(apiKey: string | undefined): (request: IncomingMessage) => void {
  if (!apiKey) return () => undefined;
  const expected = digest(apiKey);
  return (request) => {
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (!timingSafeEqual(digest(given), expected)) {
      throw new Problem(401, 'This service needs its API key, as "Authorization: Bearer KEY".');
    }
  };
}
