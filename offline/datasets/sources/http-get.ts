import type { Response } from 'undici';

/** Node's own `fetch` ignores `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. */
export async function httpGet(url: string, headers?: Record<string, string>): Promise<Response> {
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  return fetch(url, { headers, dispatcher: new EnvHttpProxyAgent() });
}

/** The chunks of an answer, with the share of it that has come so far. */
export async function* chunksOf(
  { body, headers }: Response,
  advance: (share: number) => void,
): AsyncGenerator<Uint8Array> {
  const size = Number(headers.get('content-length'));
  let received = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    received += chunk.length;
    if (size > 0) advance(Math.min(1, received / size));
    yield chunk;
  }
}

/** `fetch` says only that it failed, and has the reason as its cause. */
export function reasonOf({ message, cause }: Error): string {
  return cause instanceof Error && cause.message ? cause.message : message;
}
