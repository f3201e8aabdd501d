import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import pLimit from 'p-limit';
import { type CheckHeld, lostLockError, type OtherLock } from '../blob-store.js';
import type { Bucket, StoredText } from './bucket.js';

const FREE = 'free';
const RENEW_MS = 2000;
/** A waiter that sees no renewal for so long takes the lock over. No two clocks are compared. */
const STALE_MS = 15_000;
const RETRY_MS = 250;
/** Another writer may be uploading gigabytes. */
const PATIENCE_MS = 30 * 60_000;

/** A lock as an object, which is only ever changed by conditional writes. */
export async function withLease<T>(
  bucket: Bucket,
  uri: string,
  work: (checkHeld: CheckHeld) => Promise<T>,
  lock: OtherLock = { name: 'lock' },
): Promise<T> {
  const owner = randomUUID();
  let held: StoredText | undefined = await take(bucket, uri, owner, lock);
  let renewedAt = performance.now();
  const inTurn = pLimit(1);
  /** Without a text, it only looks. */
  const write = (text?: string): Promise<void> =>
    inTurn(async () => {
      if (!held) return;
      // A renewal that seemed to fail may have got through.
      const [started, now] = [performance.now(), await bucket.readText(lock.name)];
      held = now?.text.startsWith(owner) ? now : undefined;
      if (!held || text === undefined) return;
      [held, renewedAt] = [await bucket.swapText(lock.name, held, text), started];
    });
  const renew = (): Promise<void> => write(`${owner} ${randomUUID()}`);
  const heartbeat = setInterval(
    () => inTurn.activeCount > 0 || void renew().catch(() => undefined),
    RENEW_MS,
  );
  try {
    return await work(async () => {
      // A lock that was renewed just now cannot be about to go stale.
      await (performance.now() - renewedAt < 2 * RENEW_MS ? write() : renew());
      if (!held) throw lostLockError(uri);
    });
  } finally {
    clearInterval(heartbeat);
    // If this fails, the lock goes stale.
    await write(FREE).catch(() => undefined);
  }
}

async function take(
  bucket: Bucket,
  uri: string,
  owner: string,
  { name, signal }: OtherLock,
): Promise<StoredText> {
  const started = performance.now();
  let seen = { tag: '', since: started };
  while (signal || performance.now() - started < PATIENCE_MS) {
    const now = await bucket.readText(name);
    if (now && now.tag !== seen.tag) seen = { tag: now.tag, since: performance.now() };
    const isOpen = !now || now.text === FREE || performance.now() - seen.since > STALE_MS;
    const held = isOpen && (await bucket.swapText(name, now, owner));
    if (held) return held;
    await setTimeout(signal ? RENEW_MS : RETRY_MS, null, { signal });
  }
  throw new Error(`Another writer keeps the lock of ${uri}. Try again later.`);
}
