import pg from 'pg';
import type { SqlValue } from '../log-database.js';
import { type Server, serversOf } from './servers.js';

/** The server gives up first, so that a write that we report as failed seldom commits later. */
const TIMEOUT_MS = { server: 5000, client: 6000 };
const POOL = { max: 4, query_timeout: TIMEOUT_MS.client, pipeline: true, allowExitOnIdle: true };
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = ${TIMEOUT_MS.server}`;
/** Errors of SQL and of constraints, and a cancelled statement. After any other, the server is looked for again. */
const NOT_OF_THE_SERVER = /^(22|23|40|42|57014)/;

/**
 * Runs statements on the first server of a URL that fits. It keeps no state in a session, and sends
 * no settings at start-up, so it works behind a pooler in transaction mode.
 */
export class Connection {
  private readonly servers: readonly Server[];
  private found: Promise<{ pool: pg.Pool; config: pg.ClientConfig }> | undefined;

  constructor(url: string) {
    this.servers = serversOf(url);
  }

  get password(): string | undefined {
    return new pg.Client(this.servers[0].config).password;
  }

  /**
   * One transaction, sent as a pipeline so that no lock waits for the client. The values are bound,
   * which keeps them out of the server's log.
   */
  async query<Row extends object>(
    sql: string,
    ...values: SqlValue[]
  ): Promise<pg.QueryResult<Row>> {
    const found = this.find();
    try {
      return await transaction<Row>(await (await found).pool.connect(), sql, values);
    } catch (error) {
      if (this.found === found && !NOT_OF_THE_SERVER.test((error as pg.DatabaseError).code ?? ''))
        void this.close();
      throw error;
    }
  }

  /** Outside a transaction, on a connection without time limits. */
  async runSlowly(sql: string): Promise<void> {
    await withClient((await this.find()).config, (client) => client.query(sql));
  }

  async close(): Promise<void> {
    const { found } = this;
    this.found = undefined;
    await found?.then(({ pool }) => pool.end()).catch(() => undefined);
  }

  private find(): NonNullable<Connection['found']> {
    const found = (this.found ??= firstThatFits(this.servers).then(
      (config) => {
        // The pool drops an idle connection that breaks, and the next query reports the outage.
        const pool = new pg.Pool({ ...config, ...POOL }).on('error', () => undefined);
        return { pool, config };
      },
      (error: unknown) => {
        if (this.found === found) this.found = undefined;
        throw error;
      },
    ));
    return found;
  }
}

async function transaction<Row extends object>(
  client: pg.PoolClient,
  sql: string,
  values: SqlValue[],
): Promise<pg.QueryResult<Row>> {
  // A broken connection fails the queries too, and they report it.
  const ignore = (): void => undefined;
  client.on('error', ignore);
  const sent = [
    client.query(BEGIN),
    client.query<Row>(sql, values),
    client.query('COMMIT'),
  ] as const;
  const failure = (await Promise.allSettled(sent)).find(({ status }) => status === 'rejected');
  client.off('error', ignore).release(failure !== undefined);
  if (failure) throw (failure as PromiseRejectedResult).reason;
  return sent[1];
}

async function firstThatFits(servers: readonly Server[]): Promise<pg.ClientConfig> {
  const causes = new Set<string>();
  const unreachable = new Set<string>();
  for (const { config, condition } of servers) {
    const place = `${config.host}:${config.port}`;
    if (unreachable.has(place)) continue;
    try {
      const { rows } = await withClient({ ...config, query_timeout: TIMEOUT_MS.client }, (client) =>
        client.query<{ fits: boolean }>(`SELECT ${condition} AS fits`),
      );
      if (rows[0].fits) return config;
      causes.add(`${config.host} is not what target_session_attrs asks for`);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (/timeout/.test(message)) unreachable.add(place);
      causes.add(message || String(code));
    }
  }
  throw new Error([...causes].join('; '));
}

async function withClient<T>(
  config: pg.ClientConfig,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client(config).on('error', () => undefined);
  try {
    await client.connect();
    return await work(client);
  } finally {
    await client.end();
  }
}
