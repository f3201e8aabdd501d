import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { InputError } from '../../../common/input-error.js';

/** For each of libpq's modes, whether each try at a host is encrypted. `no-verify` is the driver's own. */
const SSL_MODES: Readonly<Record<string, readonly boolean[]>> = {
  disable: [false],
  allow: [false, true],
  prefer: [true, false],
  require: [true],
  'no-verify': [true],
  'verify-ca': [true],
  'verify-full': [true],
};

/** For each of libpq's values, what is asked of a server, in order of preference. */
const SESSIONS: Readonly<Record<string, readonly string[]>> = {
  any: ['true'],
  'read-write': ["current_setting('transaction_read_only') = 'off'"],
  'read-only': ["current_setting('transaction_read_only') = 'on'"],
  primary: ['NOT pg_is_in_recovery()'],
  standby: ['pg_is_in_recovery()'],
  'prefer-standby': ['pg_is_in_recovery()', 'true'],
};

/** The parameters that the driver honours as libpq does. */
const OF_THE_DRIVER = [
  'user',
  'password',
  'options',
  'application_name',
  'fallback_application_name',
];
/** Where Linux distributions and macOS keep their roots. */
const SYSTEM_ROOTS = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/cert.pem',
];

const CONNECT_SECONDS = 3;
const URL_PARTS = /^(\w+:\/\/(?:[^/?#]*@)?)([^/?#]*)([^?#]*)(?:\?([^#]*))?/;

/** One way to connect, which is good if the server's answer to `condition` is true. */
export interface Server {
  readonly config: pg.ClientConfig;
  readonly condition: string;
}

/** The tries that libpq would make for a URL, in order. No error quotes the URL, which may hold a password. */
export function serversOf(url: string): Server[] {
  const malformed = new InputError(
    'The PostgreSQL URL of the ratings log is malformed. Percent-encode any / ? # or @ in its password.',
  );
  // An unescaped password spills into the host and the database's name, which errors quote.
  if (/^\w+:\/\/[^/?#@]*[/?#][^=]*@/.test(url)) throw malformed;
  const [, start, authority, path, query = ''] = URL_PARTS.exec(url) ?? [];
  const given = new URLSearchParams(query);
  const take = (name: string, variable?: string): string | undefined => {
    const value = given.get(name) || (variable && process.env[variable]) || undefined;
    given.delete(name);
    return value;
  };
  const [hosts, ports] = [take('host')?.split(','), take('port')?.split(',')];
  const [addresses, database] = [take('hostaddr', 'PGHOSTADDR')?.split(','), take('dbname')];
  const binding = take('channel_binding', 'PGCHANNELBINDING') ?? 'prefer';
  const enableChannelBinding = oneOf({ prefer: true, disable: false }, 'channel_binding', binding);
  oneOf({ disable: false, prefer: false }, 'gssencmode', take('gssencmode') ?? 'disable');
  const plainSsl = take('ssl');
  const files = {
    ca: take('sslrootcert', 'PGSSLROOTCERT'),
    cert: take('sslcert', 'PGSSLCERT'),
    key: take('sslkey', 'PGSSLKEY'),
  };
  const wantsProof = files.ca === 'system' || /^(true|1)$/.test(plainSsl ?? '');
  const mode =
    take('sslmode', 'PGSSLMODE') ??
    (wantsProof ? 'verify-full' : plainSsl === 'no-verify' ? plainSsl : 'prefer');
  const tries = oneOf(SSL_MODES, 'sslmode', mode);
  const conditions = oneOf(
    SESSIONS,
    'target_session_attrs',
    take('target_session_attrs', 'PGTARGETSESSIONATTRS') ?? 'any',
  );
  const seconds = Number(take('connect_timeout', 'PGCONNECT_TIMEOUT')) || CONNECT_SECONDS;
  const tls = tries.includes(true) && tlsOf(mode, files);

  const unknown = [...given.keys()].find((name) => !OF_THE_DRIVER.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `Usher cannot honour ${/^\w{1,32}$/.test(unknown) ? unknown : 'a parameter'} in a PostgreSQL URL. Leave it out.`,
    );
  }

  const named = authority.split(',');
  const configs = (addresses ?? hosts ?? named).flatMap((_, at) => {
    let config: pg.ClientConfig;
    try {
      config = parseIntoClientConfig(
        `${start}${named[at] ?? named[0]}${path || '/'}?${given.toString()}`,
      );
    } catch {
      throw malformed;
    }
    const name = hosts?.[at] ?? config.host;
    const host = addresses?.[at] || name;
    const port = Number(ports?.[at] ?? ports?.[0]) || config.port;
    return (host?.startsWith('/') ? [false] : tries).map((isEncrypted) => ({
      ...config,
      host,
      port,
      database: database ?? config.database,
      // With `hostaddr`, the certificate is still checked against the name.
      ssl: isEncrypted && tls && { ...tls, ...(name && name !== host && { servername: name }) },
      enableChannelBinding,
      connectionTimeoutMillis: 1000 * seconds,
      fallback_application_name: config.fallback_application_name ?? 'usher',
      keepAlive: true,
    }));
  });
  return conditions.flatMap((condition) => configs.map((config) => ({ config, condition })));
}

function oneOf<T>(table: Readonly<Record<string, T>>, name: string, value: string): T {
  if (Object.hasOwn(table, value)) return table[value];
  throw new InputError(
    `The PostgreSQL URL has a value of ${name} that Usher cannot honour. Use one of: ${Object.keys(table).join(', ')}.`,
  );
}

/** As in libpq, a root certificate is checked against wherever there is one, and the host's name only by `verify-full`. */
function tlsOf(
  mode: string,
  files: Record<'ca' | 'cert' | 'key', string | undefined>,
): ConnectionOptions {
  const read = (path: string | undefined, usualName: string): string | undefined => {
    const usual = join(homedir(), '.postgresql', usualName);
    try {
      return path !== undefined || existsSync(usual)
        ? readFileSync(path ?? usual, 'utf8')
        : undefined;
    } catch {
      throw new InputError(`Cannot read ${path ?? usual}, which the PostgreSQL URL names.`);
    }
  };
  const systemRoots = process.env.SSL_CERT_FILE || SYSTEM_ROOTS.find(existsSync) || SYSTEM_ROOTS[0];
  const ca = read(files.ca === 'system' ? systemRoots : files.ca, 'root.crt');
  return {
    ca,
    cert: read(files.cert, 'postgresql.crt'),
    key: read(files.key, 'postgresql.key'),
    rejectUnauthorized: mode.startsWith('verify') || (ca !== undefined && mode !== 'no-verify'),
    // Without a root of one's own, any public certificate would pass unless the name is checked.
    ...(mode !== 'verify-full' &&
      ca !== undefined &&
      files.ca !== 'system' && { checkServerIdentity: () => undefined }),
  };
}
