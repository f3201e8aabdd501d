import { setTimeout } from 'node:timers/promises';
import type { Random } from '../../common/random.js';
import { withLog } from '../../services/ratings/open-log.js';
import type { Answer, Installation, Replica } from '../support/installation.js';
import { eventually } from '../support/ports.js';

const MOVIE = 'counted';
const PAUSE_MS = 60;
const ERASED_SHARE = 0.15;
const MOST_TRIES = 3000;

/** Writes and reads through all faults, and keeps account of what was acknowledged. */
export class Ledger {
  entries = 0;
  /** Answers that showed an erased user, or lacked one whose write had been acknowledged. */
  readonly wrong = { returned: 0, missing: 0 };
  private readonly present: { userId: string; by: Replica }[] = [];
  private readonly erased: Ledger['present'] = [];
  private isStopped = false;
  private readonly running: Promise<unknown>;

  constructor(
    private readonly usher: Installation,
    private readonly random: Random,
  ) {
    this.running = Promise.all([this.repeat(() => this.write()), this.repeat(() => this.read())]);
    this.running.catch(() => undefined);
  }

  get erasedCount(): number {
    return this.erased.length;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.running;
  }

  /** Once all is calm: how far the log and the replicas are from the account. */
  async audit(): Promise<Record<'lost' | 'doubled' | 'disagreeing', number>> {
    const { log, replicas } = this.usher;
    const { size } = await withLog(log, (opened) => opened.check());
    const paths = [
      '/readyz',
      `/movies/${MOVIE}`,
      ...this.present.slice(-20).map(({ userId }) => `/users/${userId}`),
    ];
    const viewOf = async (replica: Replica): Promise<string> => {
      const lists = await replica.send('POST', '/recommend', {
        userId: this.present.at(-1)?.userId,
      });
      const pages = await Promise.all(paths.map((path) => replica.send('GET', path)));
      const { items } = JSON.parse(lists.text) as { items: { movieId: unknown }[] };
      return JSON.stringify([
        pages,
        items.map(({ movieId }) => movieId),
        await replica.send('POST', '/top-users', { movieId: 1 }),
      ]);
    };
    const disagreeing = await eventually(async () => {
      if (new Set(await Promise.all(replicas.map(viewOf))).size > 1)
        throw new Error('They differ.');
      return 0;
    }).catch(() => 1);
    for (const by of replicas) {
      for (const { userId } of this.present) await this.expectUser({ userId, by }, true);
      for (const { userId } of this.erased) await this.expectUser({ userId, by }, false);
    }
    const { ratings } = JSON.parse((await replicas[0].send('GET', `/movies/${MOVIE}`)).text) as {
      ratings: number;
    };
    const extra = [size - this.entries, ratings - this.present.length];
    return {
      lost: Math.max(0, ...extra.map((one) => -one)),
      doubled: Math.max(0, ...extra),
      disagreeing,
    };
  }

  private async repeat(step: () => Promise<void>): Promise<void> {
    while (!this.isStopped) await step().then(() => setTimeout(PAUSE_MS));
  }

  private anyOf<T>(values: readonly T[]): T {
    return values[Math.floor(this.random() * values.length)];
  }

  /** As a client should: again with the same key, on any replica, until it is acknowledged. */
  private async acknowledged(method: string, path: string, body?: object): Promise<Replica> {
    let last: Answer | undefined;
    for (let tries = 0; tries < MOST_TRIES; tries++, await setTimeout(PAUSE_MS)) {
      const replica = this.anyOf(this.usher.replicas);
      last = await replica.send(method, path, body, `write-${this.entries}`);
      if (last.status === 200 || last.status === 204) return replica;
      if (last.status !== 0 && last.status !== 503) break;
    }
    throw new Error(`${method} ${path} was never acknowledged: ${JSON.stringify(last)}`);
  }

  private async write(): Promise<void> {
    if (this.present.length > 0 && this.random() < ERASED_SHARE) {
      const [{ userId }] = this.present.splice(Math.floor(this.random() * this.present.length), 1);
      this.erased.push({ userId, by: await this.acknowledged('DELETE', `/users/${userId}`) });
      this.entries++;
      return;
    }
    const userId = `writer-${this.entries}`;
    const events = [
      { userId, movieId: MOVIE, type: 'rate', value: 4 },
      {
        userId,
        movieId: 1 + Math.floor(20 * this.random()),
        type: this.anyOf(['watch', 'like', 'click']),
      },
    ];
    this.present.push({ userId, by: await this.acknowledged('POST', '/events', { events }) });
    this.entries += events.length;
  }

  /** On the replica that acknowledged it, a write must show at once and for ever. */
  private async read(): Promise<void> {
    if (this.erased.length > 0) await this.expectUser(this.anyOf(this.erased), false);
    if (this.present.length > 0) await this.expectUser(this.anyOf(this.present.slice(-50)), true);
    await this.anyOf(this.usher.replicas).send('POST', '/recommend', { userId: 1 });
  }

  private async expectUser(
    { userId, by }: Ledger['present'][number],
    isThere: boolean,
  ): Promise<void> {
    const { status } = await by.send('GET', `/users/${userId}`);
    if (status === 200 && !isThere) this.wrong.returned++;
    // The writer may have begun to erase them meanwhile.
    if (status === 404 && isThere && this.present.some((one) => one.userId === userId))
      this.wrong.missing++;
  }
}
