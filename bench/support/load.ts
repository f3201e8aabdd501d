import { Agent, request } from 'node:http';
import autocannon from 'autocannon';
import { median, secondsOf } from './figures.js';

/** Requests to one route, each with a new body. */
export interface Traffic {
  readonly url: string;
  readonly body: () => unknown;
}

const ROUNDS = 3;
const SECONDS_PER_ROUND = 3;
const CONNECTIONS = 16;
const BODIES_PER_CONNECTION = 2000;
const HEADERS = { 'content-type': 'application/json' };

export async function requestsPerSecond({ url, body }: Traffic, seconds: number): Promise<number> {
  const result = await autocannon({
    url,
    duration: seconds,
    connections: CONNECTIONS,
    // Bodies of its own, so that no connection finds its user in the cache of the processor.
    setupClient: (client) =>
      client.setRequests(
        Array.from({ length: BODIES_PER_CONNECTION }, () => ({
          method: 'POST',
          headers: HEADERS,
          body: JSON.stringify(body()),
        })),
      ),
  });
  if (result.non2xx + result.errors > 0) throw new Error(`${url} failed under load.`);
  return result.requests.average;
}

/** Takes turns, so that a noisy moment hits all alike. The first round only warms up. */
export async function ratesInTurn(traffics: readonly Traffic[]): Promise<number[]> {
  const rates = traffics.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [i, traffic] of traffics.entries()) {
      rates[i].push(await requestsPerSecond(traffic, SECONDS_PER_ROUND));
    }
  }
  return rates.map((found) => median(found.slice(1)));
}

const agent = new Agent({ keepAlive: true });

export function post(url: string, body: unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers: HEADERS, agent }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${url} gave ${response.statusCode}.`));
      response.resume().on('end', resolve);
    })
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** Milliseconds for each of `count` requests, sent one after another. */
export async function latencies({ url, body }: Traffic, count: number): Promise<number[]> {
  const found: number[] = [];
  while (found.length < count) {
    const next = body();
    found.push(1000 * (await secondsOf(() => post(url, next))));
  }
  return found;
}

export async function medianLatency(traffic: Traffic, count: number): Promise<number> {
  return median(await latencies(traffic, count));
}
