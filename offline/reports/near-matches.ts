import { distance } from 'fastest-levenshtein';

const MOST_MATCHES = 5;

/** The names that hold the given one, or are a few typing errors from it; the nearest first. */
export function nearMatches(given: string, names: readonly string[]): string[] {
  const wanted = given.toLowerCase();
  return names
    .map((name) => ({ name, edits: distance(wanted, name.toLowerCase()) }))
    .filter(
      ({ name, edits }) =>
        edits <= Math.max(2, wanted.length / 3) || name.toLowerCase().includes(wanted),
    )
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_MATCHES)
    .map(({ name }) => name);
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(matches: readonly string[]): string {
  const quoted = matches.map((match) => JSON.stringify(match));
  const list = new Intl.ListFormat('en', { type: 'disjunction' }).format(quoted);
  return matches.length > 0 ? ` Did you mean ${list}?` : '';
}
