import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Response } from 'express';
import { packagePath } from '../../common/package-path.js';

export const PAGE_FILE = packagePath('dist', 'explorer.html');

interface Page {
  readonly plain: Buffer;
  readonly packed: Buffer;
  readonly tag: string;
}

let page: Page | undefined;

export async function sendExplorer(response: Response): Promise<void> {
  const { req: request } = response;
  // The page calls relative addresses, so under an app's own prefix it needs the closing slash.
  if (!request.originalUrl.split('?')[0].endsWith('/')) {
    return response.redirect(`./${request.baseUrl.split('/').pop()}/`);
  }
  const { plain, packed, tag } = (page ??= await readPage());
  const takesGzip = request.acceptsEncodings('gzip') === 'gzip';
  response
    .type('html')
    .set({
      'Cache-Control': 'no-cache',
      // The rest of the policy is in the page, which knows the hash of its script.
      'Content-Security-Policy': "frame-ancestors 'self'",
      ETag: tag,
      Vary: 'Accept-Encoding',
      ...(takesGzip && { 'Content-Encoding': 'gzip' }),
    })
    .send(takesGzip ? packed : plain);
}

async function readPage(): Promise<Page> {
  const plain = await readFile(PAGE_FILE);
  const tag = `W/"${createHash('sha256').update(plain).digest('base64url')}"`;
  return { plain, packed: await promisify(gzip)(plain), tag };
}
