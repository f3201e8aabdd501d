/** What a file or a column was taken for, and why. A `role` of null is unused. */
export interface Finding {
  readonly name: string;
  readonly role: string | null;
  readonly why: string;
}

export interface ColumnFinding extends Finding {
  readonly samples: readonly string[];
}

export interface FileFinding extends Finding {
  readonly format?: string;
  readonly columns?: readonly ColumnFinding[];
}

/** What Usher has made of a data set. */
export interface Findings {
  readonly files: FileFinding[];
  /** By the name of each file that has been read and is not in UTF-8. */
  readonly encodings: Record<string, string>;
  feedback?: { readonly meaning: string; readonly why: string };
  readonly warnings: string[];
}

const MOST_UNUSED = 8;

/** The short form. A model keeps it without the samples, which may be the ids of users. */
export function summaryOf(
  { files, encodings, feedback }: Findings,
  withSamples: boolean,
): string[] {
  const listed = (names: readonly string[]): string =>
    names.slice(0, MOST_UNUSED).join(', ') + (names.length > MOST_UNUSED ? ', …' : '');
  const unusedOf = (some: readonly Finding[]): string[] =>
    some.flatMap(({ name, role }) => (role || !name ? [] : name));
  const lines = files.flatMap(({ name, role, format, columns = [] }) => {
    if (!role) return [];
    const used = columns
      .filter((column) => column.role)
      .map((column) => {
        const samples =
          withSamples && column.samples.length > 0
            ? ` (${column.samples.slice(0, 2).join(', ')})`
            : '';
        return `${column.role} = ${column.name}${samples}`;
      });
    const unused = unusedOf(columns);
    const details = [used.join(', '), unused.length > 0 && `not used: ${listed(unused)}`]
      .filter(Boolean)
      .join('; ');
    return `${name} holds the ${role}${format ? `, as ${format}` : ''}${details && `: ${details}`}.`;
  });
  for (const [name, encoding] of Object.entries(encodings))
    lines.push(`${name} is read as ${encoding}.`);
  if (feedback) lines.push(`The rows are taken as ${feedback.meaning}, because ${feedback.why}.`);
  if (unusedOf(files).length > 0) lines.push(`Files not used: ${listed(unusedOf(files))}.`);
  return lines;
}
