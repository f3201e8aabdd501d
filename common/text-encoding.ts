import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from './input-error.js';

/**
 * What the detector may choose from. Other code pages for Latin letters, such as Windows-1250, are left
 * out: offered those, it misreads MovieLens's own titles.
 */
const CANDIDATES = [
  ...['ascii', 'utf-8', 'utf-16', 'utf-16-le', 'utf-16-be', 'utf-32', 'utf-32-le', 'utf-32-be'],
  ...['cp1251', 'cp1252', 'cp1253', 'cp1255', 'cp1256', 'cp932', 'cp949', 'gb18030', 'big5'],
];
const SAMPLE_BYTES = 2 ** 17;
const ASCII_LINE = /^[^\x80-\xff\r\n]*[\r\n]/gm;
/** Without a few plain lines around it, the detector may take a lone accent for Cyrillic. */
const CONTEXT_BYTES = 300;

/**
 * The encoding of a file that comes in batches of whole lines, or undefined if it has nothing to decode.
 * `given` leaves Unicode alone, because one folder often holds files of both kinds.
 */
export async function encodingOf(
  batches: AsyncIterable<Buffer> | Iterable<Buffer>,
  given?: string,
): Promise<string | undefined> {
  // A large file may start with millions of lines of ASCII, which are left out. UTF-16 has zero bytes.
  let sample = '';
  for await (const batch of batches) {
    if (batch.includes(0)) sample += batch.toString('latin1');
    else if (!isAscii(batch))
      sample += batch
        .toString('latin1')
        .replace(ASCII_LINE, (line, at: number) => (at + line.length < CONTEXT_BYTES ? line : ''));
    if (sample.length > SAMPLE_BYTES) break;
  }
  if (!sample) return undefined;
  // Imported late, because its models take 60 MB.
  const { chardet } = await import('jschardet');
  const { encoding } = chardet.detect(Buffer.from(sample, 'latin1'), {
    includeEncodings: CANDIDATES,
    maxBytes: SAMPLE_BYTES,
  });
  // The byte order is left to iconv, because the detector gets it wrong in a table of numbers.
  return /^utf-\d+/i.exec(encoding ?? '')?.[0].toUpperCase() ?? given ?? encoding ?? undefined;
}

export function needsDecoding(encoding: string | undefined): encoding is string {
  return encoding !== undefined && !/^(ascii|utf-?8)$/i.test(encoding);
}

/** The lines of a small file, and its encoding unless that is UTF-8. */
export async function decodeLines(
  bytes: Buffer,
  given?: string,
): Promise<{ lines: string[]; encoding?: string }> {
  checkEncoding(given);
  const found = await encodingOf([bytes], given);
  const encoding = needsDecoding(found) ? found : undefined;
  return { lines: iconv.decode(bytes, encoding ?? 'utf8').split(/\r?\n|\r/), encoding };
}

export function checkEncoding(name: string | undefined): void {
  if (name === undefined || iconv.encodingExists(name)) return;
  throw new InputError(
    `--encoding ${name as string} is not known. Try windows-1251, shift_jis or gbk.`,
  );
}
