import type { Id } from '../../models/ids.js';

function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command that gets recommendations from a service. It names the key's variable, never the key. */
export function exampleRequest(url: string, userId: Id | undefined, keyVariable?: string): string {
  return [
    `curl ${shellWord(`${url}/recommend`)}`,
    ...(keyVariable ? [`-H "Authorization: Bearer $${keyVariable}"`] : []),
    "-H 'Content-Type: application/json'",
    `-d ${shellWord(JSON.stringify({ userId, n: 3 }))}`,
  ].join(' ');
}
