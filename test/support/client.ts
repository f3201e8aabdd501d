import { Agent, request } from 'node:http';
import { expect } from 'vitest';

type Headers = Record<string, string>;

/** For `expect.poll`. Generous, because it only catches hangs. */
export const SOON = { timeout: 30_000, interval: 50 };

/** Talks to a running service. `send` gives any answer; `get` and `post` expect a 200. */
export function clientOf(url: string, { keepAlive = true, headers = {} as Headers } = {}) {
  const agent = new Agent({ keepAlive });
  const send = (path: string, body?: object, more: Headers = {}) =>
    new Promise<{ status: number; text: string }>((resolve, reject) => {
      const options = { agent, method: body ? 'POST' : 'GET', headers: { ...headers, ...more } };
      request(url + path, options, (response) => {
        let text = '';
        response.setEncoding('utf8').on('data', (part: string) => (text += part));
        response.on('error', reject);
        response.on('end', () => resolve({ status: response.statusCode!, text }));
      })
        .on('error', reject)
        .end(body && JSON.stringify(body));
    });
  const bodyOf = ({ status, text }: { status: number; text: string }) => {
    expect(status, text).toBe(200);
    return JSON.parse(text);
  };
  const get = async (path: string) => bodyOf(await send(path));
  return {
    send,
    get,
    post: async (path: string, body: object, more?: Headers) =>
      bodyOf(await send(path, body, more)),
    status: async (path: string, body?: object) => (await send(path, body)).status,
    version: async (): Promise<string> => (await get('/readyz')).version,
    /** How many ratings a movie has; 0 if it is unknown. */
    async countOf(movie: string | number): Promise<number> {
      const answer = await send(`/movies/${movie}`);
      return answer.status === 404 ? 0 : bodyOf(answer).ratings;
    },
    /** The value of a series, named with its labels as /metrics prints them. */
    async metric(series: string) {
      const lines = (await send('/metrics')).text.split('\n');
      return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
    },
  };
}

export type Client = ReturnType<typeof clientOf>;

/** The body of POST /ratings, from rows of user, movie, rating and, optionally, time. */
export const batch = (
  ...rows: (readonly [string | number, string | number, number, number?])[]
) => ({
  ratings: rows.map(([userId, movieId, rating, timestamp]) => ({
    userId,
    movieId,
    rating,
    timestamp,
  })),
});

const MOST_REQUESTS = 200_000;

/** Each sender repeats its request until `stop`, or until it throws. `stop` gives what was thrown. */
export function underLoad(senders: readonly (() => Promise<unknown>)[]) {
  let stopped = false;
  const load = { answered: 0 };
  const running = senders.map(async (send) => {
    try {
      for (let sent = 0; !stopped && sent < MOST_REQUESTS; sent++) {
        await send();
        load.answered++;
      }
      return [];
    } catch (error) {
      return [error as NodeJS.ErrnoException];
    }
  });
  return Object.assign(load, {
    async stop() {
      stopped = true;
      return (await Promise.all(running)).flat();
    },
  });
}
