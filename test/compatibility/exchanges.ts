import { differences, TOLERANCE } from './compare.js';

/** ALS repeats float32 steps, so two instruction sets drift further apart in training. */
export const TRAINING_TOLERANCE = 1e-3;

export interface Question {
  /** Such as `GET /tags`. */
  readonly ask: string;
  /** A string is sent as it is. */
  readonly body?: object | string;
  readonly headers?: Record<string, string>;
}

export interface Exchange extends Question {
  readonly answer: { status: number; type?: string; body?: unknown };
  /** The body is promised of the recorded store only, and not of a newly trained model. */
  readonly storeOnly?: boolean;
}

interface StoredReport {
  name: string;
  columns: string[];
  total: number;
}

export async function answerTo(url: string, { ask, body, headers }: Question) {
  const [method, path] = ask.split(' ');
  const sent = typeof body === 'object' ? JSON.stringify(body) : body;
  const response = await fetch(url + path, { method, headers, body: sent });
  const type = response.headers.get('Content-Type')?.split(';')[0];
  return { status: response.status, type, body: promisedOf(path, type, await response.text()) };
}

/** A body without its prose, and with the list of reports keyed by name, so that it may grow. */
function promisedOf(path: string, type: string | undefined, text: string) {
  if (type === 'application/x-ndjson') {
    return text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  }
  if (!type?.endsWith('json')) return undefined;
  const body = JSON.parse(text);
  if (type === 'application/problem+json') return { status: body.status, field: body.field };
  if (path !== '/reports') return body;
  return Object.fromEntries(
    body.reports.map(({ name, columns, total }: StoredReport) => [
      name,
      { total, columns: { ...columns } },
    ]),
  );
}

/** Asks the recorded questions in their order, and gives what differs in the answers. */
export async function replay(url: string, exchanges: readonly Exchange[], { anew = false } = {}) {
  const found: string[] = [];
  for (const exchange of exchanges) {
    const { ask, body, answer, storeOnly } = exchange;
    const promised = anew && storeOnly ? { status: answer.status, type: answer.type } : answer;
    // Only these two routes hold numbers from ALS.
    const tolerance = anew && /\/(recommend|predict)$/.test(ask) ? TRAINING_TOLERANCE : TOLERANCE;
    const label = `${ask} ${JSON.stringify(body) ?? ''} $`;
    found.push(...differences(promised, await answerTo(url, exchange), tolerance, label));
  }
  return found;
}
