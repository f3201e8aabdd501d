import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

export const WESTERN = 'Windows-1252';

/** Each with the letters that a right decoding is made of. */
const SCRIPTS: Readonly<Record<string, RegExp>> = {
  'windows-1251': /(?<!\p{L})(?:[А-ЯЁЄІЇҐЎ]?[а-яёєіїґў]+|[А-ЯЁЄІЇҐЎ]+)(?!\p{L})/gu,
  Shift_JIS: /[\p{sc=Hiragana}\p{sc=Han}\u30a0-\u30ff\u3000-\u303f\uff01-\uff5e]+/gu,
  GB18030: /[\p{sc=Han}\u3000-\u303f\uff01-\uff5e·]+/gu,
};

/** UTF-16 or UTF-32, by the mark or by the zero bytes beside Latin letters and digits. */
export function wideEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return 'utf-32le';
  if (/^0000(feff|00..)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00..)/.test(start)) return 'utf-16be';
  return undefined;
}

/** Of whole lines that are not UTF-8. */
export function legacyEncodingOf(bytes: Buffer): string {
  // The ids and English words of a table would drown the rest, so the library gets only the odd words.
  const words =
    bytes.toString('latin1').match(/[\x40-\x7b]*[\x80-\xff][\x40-\x7b\x80-\xff]*/g) ?? [];
  const text = words.join(' ');
  const count = (pattern: RegExp, within = text): number =>
    within.match(pattern)?.join('').length ?? 0;
  // A western word has an accent or two among plain letters.
  if (count(/[\x80-\xff]/g) < Math.max(count(/[A-Za-z]/g), 4)) return WESTERN;
  const odd = Buffer.from(text, 'latin1');
  const fits = (name: string): boolean => {
    const decoded = iconv.decode(odd, name);
    return count(SCRIPTS[name], decoded) >= 0.9 * count(/[^\p{ASCII}«»–—…№]/gu, decoded);
  };
  const liked = analyse(odd).filter(({ name }) => name in SCRIPTS && fits(name));
  // A few titles are too few for the library to be sure. Then whole Cyrillic words, and kana, say more.
  if (liked[0]?.confidence > 50) return liked[0].name;
  if (fits('windows-1251')) return 'windows-1251';
  if (fits('Shift_JIS') && /[\u3040-\u30ff]/.test(iconv.decode(odd, 'Shift_JIS')))
    return 'Shift_JIS';
  return ['GB18030', 'Shift_JIS'].find(fits) ?? WESTERN;
}

/** A whole small file, whatever its encoding. */
export function decodeText(bytes: Buffer, given?: string): string {
  const encoding =
    wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf8' : (given ?? legacyEncodingOf(bytes)));
  return iconv.decode(bytes, encoding);
}

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}
