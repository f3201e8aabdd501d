import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { packagePath } from '../../common/package-path.js';
import { ScratchFolder } from '../../common/scratch-folder.js';
import { eventually, freePort } from './ports.js';

const [KEY, SECRET, BUCKET] = ['made-up-key', 'made-up-secret', 'models'];

/** A 500, a 409, a broken connection, or one that breaks after the server has done what was asked. */
export type S3Fault = 'error' | 'conflict' | 'cut' | 'lost answer';

export interface S3Server extends AsyncDisposable {
  /** For Usher. They lead through a proxy, where `faultFor` can spoil a request. */
  readonly variables: Record<string, string>;
  /** It goes past the proxy. */
  readonly client: S3Client;
  readonly bucket: string;
  faultFor: (request: IncomingMessage) => S3Fault | undefined;
}

/** MinIO, or else moto, on loopback, with one bucket. `test/integration/components/install.sh` installs either. */
export async function startS3(): Promise<S3Server> {
  const [folder, port, consolePort] = [new ScratchFolder(), await freePort(), await freePort()];
  const minio = packagePath('var/components/minio/bin/minio');
  const [program, ...flags] = existsSync(minio)
    ? [
        minio,
        'server',
        folder.newPath(),
        '--quiet',
        `--address=127.0.0.1:${port}`,
        `--console-address=127.0.0.1:${consolePort}`,
      ]
    : [packagePath('var/components/bin/moto_server'), '--host=127.0.0.1', `--port=${port}`];
  const server = spawn(program, flags, {
    stdio: 'ignore',
    env: {
      HOME: folder.path,
      MINIO_ROOT_USER: KEY,
      MINIO_ROOT_PASSWORD: SECRET,
      MINIO_UPDATE: 'off',
      MINIO_BROWSER: 'off',
    },
  });
  await once(server, 'spawn');
  const client = new S3Client({
    endpoint: `http://127.0.0.1:${port}`,
    region: 'us-east-1',
    forcePathStyle: true,
    credentials: { accessKeyId: KEY, secretAccessKey: SECRET },
  });
  await eventually(() => client.send(new CreateBucketCommand({ Bucket: BUCKET })));

  const proxy = createServer((given, answer) => {
    const fault = s3.faultFor(given);
    if (fault === 'cut') return void answer.destroy();
    if (fault === 'error' || fault === 'conflict')
      return void given
        .resume()
        .on('end', () =>
          answer
            .writeHead(fault === 'error' ? 500 : 409)
            .end(`<Error><Code>${fault}</Code><Message>Out of order</Message></Error>`),
        );
    const { method, url: path, headers } = given;
    // MinIO hangs up after it refuses a write, so pooled connections would add faults of their own.
    const options = { host: '127.0.0.1', port, method, path, headers, agent: false };
    const passed = request(options, (reply) => {
      if (fault) return void reply.resume().on('end', () => answer.destroy());
      pipeline(reply, answer.writeHead(reply.statusCode ?? 502, reply.headers), () => undefined);
    });
    given.on('error', () => passed.destroy()).pipe(passed.on('error', () => answer.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const s3: S3Server = {
    variables: {
      AWS_ENDPOINT_URL: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: KEY,
      AWS_SECRET_ACCESS_KEY: SECRET,
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    client,
    bucket: BUCKET,
    faultFor: () => undefined,
    async [Symbol.asyncDispose]() {
      proxy.close().closeAllConnections();
      client.destroy();
      if (server.kill('SIGKILL')) await once(server, 'exit');
      folder.remove();
    },
  };
  return s3;
}
