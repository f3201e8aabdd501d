import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { Readable } from 'node:stream';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import { InputError } from '../../../common/input-error.js';
import type { ReadContext } from '../read-context.js';
import { isClutter, type Source } from './source.js';
import { unpackLimitError } from './unpack.js';

/** Stored, and deflated. */
const READABLE_METHODS = [0, 8];
const DEFLATE64 = 9;

/** Checks a zip's directory and lists its files. Nothing is unpacked until a table needs it. */
export async function openZip(path: string, { maxUnpackedBytes }: ReadContext): Promise<Source> {
  let zip: ZipFile | undefined;
  try {
    zip = await promisify<string, Options, ZipFile>(yauzl.open)(path, { autoClose: false });
    const opened = zip;
    // yauzl queues its reads, and crashes if a stream is given up, as a sample is, while its read waits.
    (opened as unknown as { reader: { pend: { max: number } } }).reader.pend.max = Infinity;
    const entries = await listEntries(opened);
    // yauzl stops an entry that outgrows its declared size, so the sum can be trusted.
    const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (size > maxUnpackedBytes) throw unpackLimitError(path, maxUnpackedBytes);
    if (entries.some(({ fileName }) => /^(xl\/workbook|content)\.xml$/.test(fileName))) {
      throw new InputError(`${path} is a spreadsheet workbook. Save it as CSV.`);
    }
    const files = entries.flatMap((entry) => {
      const parts = entry.fileName.split('/').filter((part) => part !== '.');
      if (parts.length > 2 || parts.at(-1) === '' || parts.some(isClutter)) return [];
      const name = parts.join('/');
      return [{ name, label: `${path}/${name}`, content: () => readEntry(opened, entry) }];
    });
    return { label: path, files, close: () => opened.close() };
  } catch (error) {
    zip?.close();
    if (error instanceof InputError) throw error;
    const { message } = error as Error;
    const [, outside] = /^(?:invalid relative|absolute) path: (.*)/.exec(message) ?? [];
    throw new InputError(
      outside
        ? `${path}: the entry ${outside} points outside the zip's folder.`
        : `${path} is not a readable zip: ${message}`,
    );
  }
}

function listEntries(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on('entry', (entry: Entry) => entries.push(entry));
    zip.on('end', () => resolve(entries));
    zip.on('error', reject);
  });
}

async function readEntry(zip: ZipFile, entry: Entry): Promise<Readable> {
  if (!READABLE_METHODS.includes(entry.compressionMethod)) {
    const method =
      entry.compressionMethod === DEFLATE64
        ? 'Deflate64, as Windows packs large files'
        : `method ${entry.compressionMethod}`;
    throw new Error(
      `it is packed with ${method}, which Usher cannot read. Unpack the zip first, and give its folder`,
    );
  }
  const stream = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  // yauzl leaves checksums to its caller.
  async function* checked(): AsyncGenerator<Buffer> {
    let checksum = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checksum = zlib.crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  }
  return Readable.from(checked());
}
