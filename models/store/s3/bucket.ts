import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import * as s3 from '@aws-sdk/client-s3';
import pRetry from 'p-retry';
import { InputError } from '../../../common/input-error.js';
import { StoreUnavailableError } from '../blob-store.js';

const PATIENCE_MS = 5 * 60_000;
/** Cloudflare's R2 takes one write a second for each key. */
const WRITE_GAP_MS = 1000;
/** Errors that waiting will not mend. */
const MISCONFIGURED =
  /^(NoSuchBucket|InvalidBucketName|AccessDenied|InvalidAccessKeyId|SignatureDoesNotMatch|CredentialsProviderError)$/;

export interface StoredText {
  readonly text: string;
  readonly tag: string;
}

/** The objects under one prefix of a bucket. Its errors name the store and the cause. */
export class Bucket {
  private readonly writtenAt = new Map<string, number>();
  private hasAnswered = false;

  private constructor(
    private readonly client: s3.S3Client,
    private readonly uri: string,
    private readonly name: string,
    private readonly prefix: string,
    private readonly isPatient: boolean,
  ) {}

  /** A patient one waits out a server's failures for minutes. A service does not, since it asks again anyway. */
  static async open(uri: string, isPatient: boolean): Promise<Bucket> {
    const [name, ...path] = uri.slice('s3://'.length).split('/');
    if (!name) throw new InputError(`${uri} names no bucket. Write s3://BUCKET/PREFIX.`);
    const settings: s3.S3ClientConfig = {
      // The manifest has a checksum of each file, and many servers refuse the SDK's.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      followRegionRedirects: true,
      requestHandler: { connectionTimeout: 3000, socketTimeout: 15_000 },
    };
    const { config } = new s3.S3Client(settings);
    const region = await config.region().catch(() => process.env.AWS_DEFAULT_REGION || 'us-east-1');
    // Servers other than Amazon's seldom have a host name for each bucket. Only here is it known
    // whether a variable or a file has named one.
    const endpointProvider: typeof config.endpointProvider = (given, context) =>
      config.endpointProvider({ ...given, ForcePathStyle: Boolean(given.Endpoint) }, context);
    return new Bucket(
      new s3.S3Client({ ...settings, region, endpointProvider }),
      uri,
      name,
      path.map((part) => `${part}/`).join(''),
      isPatient,
    );
  }

  /** Every key under a folder, from that folder on. */
  keysUnder(folder: string): Promise<string[]> {
    return this.trying(async () => {
      const Prefix = `${this.prefix}${folder}/`;
      const keys: string[] = [];
      for await (const { Contents = [] } of s3.paginateListObjectsV2(
        { client: this.client },
        { Bucket: this.name, Prefix },
      ))
        keys.push(...Contents.map(({ Key = '' }) => Key.slice(Prefix.length)));
      return keys;
    });
  }

  read(key: string): Promise<{ bytes: Uint8Array; tag: string } | undefined> {
    return this.trying(async () => {
      try {
        const { Body, ETag = '' } = await this.client.send(
          new s3.GetObjectCommand(this.placeOf(key)),
        );
        return { bytes: (await Body?.transformToByteArray()) ?? new Uint8Array(), tag: ETag };
      } catch (error) {
        if ((error as Error).name !== 'NoSuchKey') throw error;
        return undefined;
      }
    });
  }

  async readText(key: string): Promise<StoredText | undefined> {
    const found = await this.read(key);
    return found && { text: Buffer.from(found.bytes).toString(), tag: found.tag };
  }

  async writeText(key: string, Body: string): Promise<void> {
    await this.writing(key, () =>
      this.client.send(new s3.PutObjectCommand({ ...this.placeOf(key), Body })),
    );
  }

  /** Writes only if the object is still as it was read, or still missing. Undefined if it is not. */
  async swapText(
    key: string,
    before: StoredText | undefined,
    text: string,
  ): Promise<StoredText | undefined> {
    const condition = before ? { IfMatch: before.tag } : { IfNoneMatch: '*' };
    const tag = await this.writing(key, async () => {
      try {
        return (
          await this.client.send(
            new s3.PutObjectCommand({ ...this.placeOf(key), ...condition, Body: text }),
          )
        ).ETag;
      } catch (error) {
        // A 409 says only that two writes met, so it is tried again.
        if (statusOf(error) !== 412) throw error;
        return undefined;
      }
    });
    if (tag !== undefined) return { text, tag };
    // The SDK sends a write again if its answer is lost, and it then fails against its own first try.
    const now = await this.readText(key);
    return now?.text === text ? now : undefined;
  }

  /** In one request, up to S3's 5 GiB, because the parts of a killed multipart upload would stay and be billed. */
  async upload(path: string, key: string): Promise<void> {
    const { size: ContentLength } = await stat(path);
    await this.trying(async () => {
      const Body = createReadStream(path);
      await this.client
        .send(new s3.PutObjectCommand({ ...this.placeOf(key), Body, ContentLength }))
        .finally(() => Body.destroy());
    });
  }

  /** Removes the unfinished multipart uploads under a folder, such as an earlier release may have left. */
  async abortUploads(folder: string): Promise<void> {
    // Without a prefix, since MinIO takes that for a whole key.
    const listing = new s3.ListMultipartUploadsCommand({ Bucket: this.name });
    for (const { Key, UploadId } of (await this.client.send(listing)).Uploads ?? []) {
      if (Key?.startsWith(`${this.prefix}${folder}/`))
        await this.client.send(
          new s3.AbortMultipartUploadCommand({ Bucket: this.name, Key, UploadId }),
        );
    }
  }

  download(key: string, path: string): Promise<void> {
    return this.trying(async () => {
      const { Body } = await this.client.send(new s3.GetObjectCommand(this.placeOf(key)));
      await pipeline(Body as Readable, createWriteStream(path));
    });
  }

  async remove(key: string): Promise<void> {
    await this.trying(() => this.client.send(new s3.DeleteObjectCommand(this.placeOf(key))));
  }

  private placeOf(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: this.prefix + key };
  }

  private async writing<T>(key: string, write: () => Promise<T>): Promise<T> {
    const wait = (this.writtenAt.get(key) ?? -Infinity) + WRITE_GAP_MS - performance.now();
    if (wait > 0) await setTimeout(wait);
    return this.trying(write).finally(() => this.writtenAt.set(key, performance.now()));
  }

  /** A server that has never answered is more likely mistyped than away. */
  private mayPass(error: Error): boolean {
    const status = statusOf(error);
    if (status !== undefined && status >= 300)
      return (
        status === 409 ||
        status === 429 ||
        error.name === 'RequestTimeout' ||
        (status >= 500 && status !== 501)
      );
    return this.hasAnswered && !isOwnFault(error) && !MISCONFIGURED.test(error.name);
  }

  private async trying<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await pRetry(work, {
        retries: this.isPatient ? Infinity : 0,
        maxTimeout: 10_000,
        maxRetryTime: PATIENCE_MS,
        shouldRetry: ({ error }) => this.mayPass(error),
      });
      this.hasAnswered = true;
      return result;
    } catch (error) {
      const { name, code, message } = error as NodeJS.ErrnoException;
      if (isOwnFault(error))
        throw new Error(`Cannot cache the model: ${message}`, { cause: error });
      const reason = message || code || name;
      const cause = new StoreUnavailableError(
        `The model store ${this.uri} is unavailable: ${reason}`,
      );
      throw MISCONFIGURED.test(name)
        ? new InputError(`Cannot use ${this.uri}: ${name}: ${reason}`, { cause })
        : cause;
    }
  }
}

function statusOf(error: unknown): number | undefined {
  return (error as s3.S3ServiceException).$metadata?.httpStatusCode;
}

/** This machine's disk is at fault, and to ask again soon would not help. */
function isOwnFault(error: unknown): boolean {
  return /^E(NOSPC|DQUOT|ROFS)$/.test((error as NodeJS.ErrnoException).code ?? '');
}
