import type { IncomingMessage } from 'node:http';
import { InputError } from '../../common/input-error.js';
import { keyCheck, type Keys, needsKey } from './api-key.js';
import { Problem } from './problem.js';

/** Who may use the service. With none of these, only programs on this machine and the service's own page may. */
export interface Access extends Keys {
  readonly allowOpenReads?: boolean;
  readonly allowOpenWrites?: boolean;
  /** Names, each with or without a port, that a request without a key may have in `Host` and `Origin`. */
  readonly allowHost?: readonly string[];
  /** Undefined for an app on somebody else's server, where each connection has to tell. */
  readonly listensOnLoopback?: boolean;
}

const OWN_HOST = /^(localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;
const NO_KEY = 'has no API key, so anyone could read every history. Set USHER_API_KEY';

export function isLoopback(address: string): boolean {
  return /^((::ffff:)?127\.|::1$)/.test(address);
}

/** Refuses bad keys, and a service that would be open to a network by accident. */
export function checkAccess(access: Access): void {
  keyCheck(access);
  const { listensOnLoopback, allowOpenReads, allowOpenWrites } = access;
  if (listensOnLoopback !== false || needsKey(access) || allowOpenReads || allowOpenWrites) return;
  throw new InputError(
    `This service would listen beyond loopback and ${NO_KEY}, for example to the output of "openssl rand -hex 32". ` +
      'To open it on purpose, start it with --allow-open-reads or --allow-open-writes.',
  );
}

/** Gives what refuses a request's writes, if anything does. Throws if it may not even read. */
export function accessCheck(access: Access): (request: IncomingMessage) => Problem | undefined {
  const rightsOf = keyCheck(access);
  const refuseForeign = foreignCheck(access);
  const { allowOpenReads, allowOpenWrites } = access;
  // Made once, since an error's stack trace would slow every read.
  const refusals = {
    readKey: new Problem(403, 'This key only reads.'),
    noKey: new Problem(401, 'A write needs the API key, as "Authorization: Bearer KEY".'),
    closed: new Problem(
      403,
      'This service listens beyond loopback and has no API key, so it takes no ratings. Set USHER_API_KEY, or start it with --allow-open-writes.',
    ),
  };
  return (request) => {
    if (needsKey(access)) {
      if (!allowOpenReads || request.headers.authorization)
        return rightsOf(request) === 'all' ? undefined : refusals.readKey;
      refuseForeign(request);
      return refusals.noKey;
    }
    refuseForeign(request);
    if (allowOpenWrites || isOnLoopback(access, request)) return undefined;
    if (!allowOpenReads)
      throw new Problem(
        403,
        `This app is reached from beyond loopback and ${NO_KEY}, or allowOpenReads.`,
      );
    return refusals.closed;
  };
}

/**
 * Any web page can make its visitor's browser call a service on loopback, and can read the answer if its
 * own name resolves there. A key stops both, and without one this does.
 */
export function foreignCheck(access: Access): (request: IncomingMessage) => void {
  const allowed = new Set(access.allowHost?.map((name) => name.toLowerCase()));
  const isAllowed = (host: string): boolean =>
    allowed.has(host) || allowed.has(host.replace(/:\d+$/, ''));
  const refusal = (header: string, name: string): Problem =>
    new Problem(
      403,
      `The ${header} ${name} is not this service's own. If you trust it, name it with --allow-host.`,
    );
  return (request) => {
    const { origin } = request.headers;
    const host = request.headers.host?.toLowerCase() ?? 'localhost';
    if (
      !OWN_HOST.test(host) &&
      !isAllowed(host) &&
      (allowed.size > 0 || isOnLoopback(access, request))
    )
      throw refusal('Host', host);
    if (origin === undefined) return;
    const from = origin.toLowerCase().replace(/^https?:\/\//, '');
    if (from !== host && !isAllowed(from)) throw refusal('Origin', origin);
  };
}

/** A Unix socket has no address, and is as local as loopback. */
function isOnLoopback({ listensOnLoopback }: Access, { socket }: IncomingMessage): boolean {
  return listensOnLoopback ?? isLoopback(socket.localAddress ?? '::1');
}
