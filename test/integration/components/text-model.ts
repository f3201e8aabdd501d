import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../../common/package-path.js';

/** The default model's files, which install.sh downloads. */
export const TEXT_MODEL = packagePath('var/components/text-model');

/** Serves the default model as the Hugging Face Hub does, until the test ends. */
export async function startHub(folder = TEXT_MODEL) {
  const asked: string[] = [];
  const server = express()
    .use(({ path }, _, next) => (asked.push(path), next()))
    .use('/Xenova/all-MiniLM-L6-v2/resolve/main', express.static(folder))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, asked };
}
