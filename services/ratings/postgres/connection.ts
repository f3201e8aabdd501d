import pg from 'pg';
import { type Server, serversOf } from './servers.js';

type Value = string | number | null;

/** The server gives up first, so that a write that we report as failed seldom commits later. */
const TIMEOUT_MS = { server: 5000, client: 6000 };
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
   * One transaction in one round trip, so that no lock waits for the client. Only the simple protocol can
   * do that, and it has no parameters, so `$1` and the like become literals that the driver escapes.
   */
  async query<Row extends object>(sql: string, ...values: Value[]): Promise<pg.QueryResult<Row>> {
    const text = `SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = ${TIMEOUT_MS.server};
      ${sql.replace(/\$(\d+)/g, (_, place: string) => literalOf(values[Number(place) - 1]))}`;
    const found = this.find();
    try {
      const results = (await (await found).pool.query(text)) as unknown as pg.QueryResult<Row>[];
      return results[results.length - 1];
    } catch (error) {
      if (this.found === found && !NOT_OF_THE_SERVER.test((error as pg.DatabaseError).code ?? ''))
        void this.close();
      throw error;
    }
  }

  /** Each as it is, on a connection without time limits. */
  async runSlowly(statements: readonly string[]): Promise<void> {
    await withClient((await this.find()).config, async (client) => {
      for (const sql of statements) await client.query(sql);
    });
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
        const pool = new pg.Pool({ ...config, max: 4, query_timeout: TIMEOUT_MS.client }).on(
          'error',
          () => undefined,
        );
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

function literalOf(value: Value): string {
  return typeof value === 'string' ? pg.escapeLiteral(value) : String(value ?? 'NULL');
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
